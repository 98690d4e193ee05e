// The browser's half of components/inert.py.
(function () {
  function onClick(event) {
    if (!event.altKey && window.wearline.follow(event)) window.scrollTo(0, 0);
  }

  const elements = (nodes) => [nodes ?? []].flat().map(element);

  function element(node) {
    if (node === null || typeof node !== "object") return node;
    const { children, ...props } = node.props;
    const inside = elements(children);
    if (node.type === "Link") return React.createElement("a", { ...props, onClick }, ...inside);
    return React.createElement(node.type.toLowerCase(), props, ...inside);
  }

  function Inert({ markup }) {
    const draw = () => React.createElement(React.Fragment, null, ...elements(markup));
    return React.useMemo(draw, [markup]);
  }

  window.wearlineComponents = { ...window.wearlineComponents, Inert };
})();
