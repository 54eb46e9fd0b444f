from compas_offcut.delivery.building import build_all  # noqa: F401
