from .book import book_value as book_value, delta_hedge as delta_hedge
from .index import signed_index as signed_index
from .positions import Position as Position, settle as settle
from .sensitivity import delta as delta, quoted_delta as quoted_delta
