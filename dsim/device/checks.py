"""What makes a device impossible to simulate, and what is probably a slip."""

from dsim.device.layout import Layout
from dsim.device.structure import Device


def validated_layout(device: Device) -> Layout:
    """The device's layout, or an InputError that names the part at fault."""
    return Layout(device)
