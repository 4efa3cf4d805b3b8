"""Balanced graph cuts with verified lower bounds.

The names in `__all__` are the public interface. Submodules are internal.
"""

# Names load on first use, so that `semicut --help` and the verifier never wait for the solver.
# __init__.pyi lists them, for this loader and for type checkers alike.
import lazy_loader

__version__ = "0.1.0"
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
