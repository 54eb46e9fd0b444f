from compas_offcut.delivery.install import install, uninstall  # noqa: F401
