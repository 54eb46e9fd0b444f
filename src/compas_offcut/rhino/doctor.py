from compas_offcut.delivery.doctor import doctor  # noqa: F401
