"""Lower-bound certificates and their verifier, which uses NumPy and SciPy and no solver code."""

from semicut.certificate.definite import DENSE_LIMIT
from semicut.certificate.record import Certificate, Instance
from semicut.certificate.verifier import Verdict, check

__all__ = ["DENSE_LIMIT", "Certificate", "Instance", "Verdict", "check"]
