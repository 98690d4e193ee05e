// The browser's half of components/deferred.py.
(function () {
  const OUTSIDE_WAITS_MS = 500;

  function inWindow(element) {
    const { top, bottom } = element.getBoundingClientRect();
    return element.checkVisibility?.() !== false && top < window.innerHeight && bottom > 0;
  }

  function whenWithin(rootMargin, element, act) {
    const observer = new IntersectionObserver(
      (entries) => entries.some((entry) => entry.isIntersecting) && act(),
      { rootMargin },
    );
    observer.observe(element);
    return observer;
  }

  function Deferred({ children, height }) {
    const [drawn, setDrawn] = React.useState(false);
    const space = React.useRef(null);
    React.useLayoutEffect(() => {
      if (drawn) return;
      const draw = () => setDrawn(true);
      if (inWindow(space.current)) return draw();
      let timer;
      const observers = [
        whenWithin("0px", space.current, draw),
        whenWithin("100000px", space.current, () => (timer ??= setTimeout(draw, OUTSIDE_WAITS_MS))),
      ];
      return () => {
        clearTimeout(timer);
        for (const observer of observers) observer.disconnect();
      };
    }, [drawn]);
    if (drawn) return children;
    // It has content, because the style sheet gives empty elements no room.
    const props = { ref: space, className: "deferred", style: { height } };
    return React.createElement("div", props, "\u00a0");
  }

  window.wearlineComponents = { ...window.wearlineComponents, Deferred };
})();
