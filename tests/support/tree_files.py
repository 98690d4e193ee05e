"""Open-PSA files for tests."""

TWO_OF_THREE = {"top": '<atleast min="2">{a}{b}{c}</atleast>'}


def open_psa(gates, events=None, more=""):
    """In a gate's formula, `{a}` refers to a. An event is a probability or an expression."""

    class References(dict):
        def __missing__(self, name):
            return f'<event name="{name}"/>'

    events = dict.fromkeys("abc", 0.2) if events is None else events
    formulas = "".join(
        f'<define-gate name="{name}">{formula.format_map(References())}</define-gate>'
        for name, formula in gates.items()
    )
    expressions = "".join(
        f'<define-basic-event name="{name}">'
        + (value if isinstance(value, str) else f'<float value="{value}"/>')
        + "</define-basic-event>"
        for name, value in events.items()
    )
    return (
        f'<opsa-mef><define-fault-tree name="tree">{formulas}</define-fault-tree>'
        f"<model-data>{expressions}{more}</model-data></opsa-mef>"
    )


def exponential(rate, time="<system-mission-time/>"):
    return f'<exponential><float value="{rate}"/>{time}</exponential>'
