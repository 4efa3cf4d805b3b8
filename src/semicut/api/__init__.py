"""The public functions: they check options, then call the layers below."""
