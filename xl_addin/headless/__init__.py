"""The host without Excel: price a workbook, share it, verify a shared copy, and make one live again."""

from xl_addin.headless.pricing import Priced, price
from xl_addin.headless.sharing.live import make_live
from xl_addin.headless.sharing.share import Shared, share
from xl_addin.headless.sharing.verify import Difference, verify
from xl_addin.headless.workbook import FileWorkbook

__all__ = ["Difference", "FileWorkbook", "Priced", "Shared", "make_live", "price", "share", "verify"]
