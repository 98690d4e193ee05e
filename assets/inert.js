// The browser's half of components/inert.py.
(function () {
  function follow(event) {
    if (event.metaKey || event.ctrlKey || event.shiftKey || event.altKey) return;
    event.preventDefault();
    window.wearline.go(event.currentTarget.href);
    window.scrollTo(0, 0);
  }

  function element(node) {
    if (node === null || typeof node !== "object") return node;
    const { children, ...props } = node.props;
    const inside = [children ?? []].flat().map(element);
    if (node.type === "Link") return React.createElement("a", { ...props, onClick: follow }, ...inside);
    return React.createElement(node.type.toLowerCase(), props, ...inside);
  }

  function Inert({ markup }) {
    return React.useMemo(() => React.createElement(React.Fragment, null, ...[markup].flat().map(element)), [markup]);
  }

  window.wearlineComponents = { ...window.wearlineComponents, Inert };
})();
