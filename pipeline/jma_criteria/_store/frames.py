from .tables import data_frame

__all__ = ["data_frame"]
