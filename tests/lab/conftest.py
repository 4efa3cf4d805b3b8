from lab_support import folder  # noqa: F401
