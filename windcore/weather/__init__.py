"""The daily weather model, weather indexes, and options on them.

model = daily_model(dates, speeds).model
daily_put(model, "2027-01-01", "2027-12-31", tick=1.13, rate=0.0243)
simulated_price(model, "2027-01-01", "2027-03-31", WeatherContract("put", weather_index("mean speed")))
"""

import lazy_loader

# The public names are in __init__.pyi. A module loads when one of its names is first used.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
