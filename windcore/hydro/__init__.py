"""Reservoir policy and water values, after Crampes and Moreaux (2018).

>>> from windcore.hydro import hotelling_path, hydro_plant
>>> plant = hydro_plant([100] * 6 + [0] * 6, choke_price=120, slope=1, rate=0.10, capacity=200)
>>> hotelling_path(plant).water_value[5:7].round(2).tolist()
[54.45, 84.87]
"""

import lazy_loader

# The public names are in __init__.pyi. A module loads when one of its names is first used.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
