from ddbound.testing import OracleFailed, enumerated_bounds

__all__ = ["OracleFailed", "enumerated_bounds"]
