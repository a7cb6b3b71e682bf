"""Users' own files read into clean records: providers' formats, any dated table in text or .xlsx, and NetCDF."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
