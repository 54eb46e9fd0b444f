"""The manual's table of components and ports: ``python -m compas_offcut.delivery.manual`` prints it."""

from __future__ import annotations

from compas_offcut.delivery.user_objects import Component, read_components

_ONLY_IN_THE_MENU = 65536  # a flag of a component's exposure


def manual_row(component: Component) -> str:
    """One component with its ports. A star marks one that the toolbar hides when it is short of room."""
    star = "*" if component.exposure & _ONLY_IN_THE_MENU else ""
    inputs, outputs = (", ".join(port.name for port in ports) for ports in (component.inputs, component.outputs))
    return f"| {component.name}{star} | {inputs} | {outputs} |"


if __name__ == "__main__":
    print("| Component | Inputs | Outputs |\n|---|---|---|")
    for one in sorted(read_components().values(), key=lambda one: (one.subcategory, one.exposure)):
        print(manual_row(one))
