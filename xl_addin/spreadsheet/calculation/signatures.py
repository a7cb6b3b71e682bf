"""What each of Excel's functions takes. One that is not listed here is not calculated.

A function of one value is applied to each cell of an array. These letters say which arguments are one value:

    n  a number        i  a number, less its fraction      d  a date      f  TRUE or FALSE
    t  a text          v  a value of any type              e  a value, or an error

and which are not:

    r  a range         a  a range, or an expression that is always worked as an array
    p  a range whose cells need not be read

The letters after a `*` repeat.
"""

from __future__ import annotations

ONE_VALUE = "nidftve"

_FUNCTIONS = {
    "*n": """ABS ACOS ACOSH ASIN ASINH ATAN ATAN2 ATANH CEILING CEILING.MATH CEILING.PRECISE COMBIN COS COSH
        DEGREES EVEN EXP FACT FLOOR FLOOR.MATH FLOOR.PRECISE INT LN LOG LOG10 MOD MROUND ODD PERMUT PI POWER
        QUOTIENT RADIANS SIGN SIN SINH SQRT TAN TANH ERF ERFC DATE SQRTPI PHI GAUSS
        CUMIPMT CUMPRINC DB DDB FV IPMT ISPMT NPER PDURATION PMT PPMT PV RATE RRI SLN SYD
        FISHER FISHERINV GAMMA GAMMA.INV GAMMALN BETA.INV LOGNORM.INV NORM.INV NORM.S.INV STANDARDIZE
        NORMSDIST LOGNORMDIST SEQUENCE TRUE FALSE NA NOW TODAY RAND RANDBETWEEN""",
    "*i": "ISEVEN ISODD TIME CHAR UNICHAR",
    "n*i": """ROUND ROUNDDOWN ROUNDUP TRUNC EFFECT NOMINAL TDIST T.DIST.2T T.DIST.RT T.INV T.INV.2T
        CHISQ.DIST.RT CHISQ.INV CHISQ.INV.RT F.DIST.RT F.INV F.INV.RT""",
    "nni": "CONFIDENCE.NORM CONFIDENCE.T",
    "nf": "NORM.S.DIST",
    "nif": "T.DIST CHISQ.DIST FIXED",
    "nnf": "EXPON.DIST POISSON.DIST",
    "niif": "F.DIST",
    "nnnf*n": "NORM.DIST LOGNORM.DIST WEIBULL.DIST GAMMA.DIST BETA.DIST BINOM.DIST",
    "nnnnnnf": "VDB",
    "d*i": "YEAR MONTH DAY HOUR MINUTE SECOND WEEKDAY WEEKNUM ISOWEEKNUM EDATE EOMONTH",
    "dd*i": "DAYS YEARFRAC",
    "ddf": "DAYS360",
    "ddt": "DATEDIF",
    "ddnnnii": "PRICE YIELD",
    "ddr": "NETWORKDAYS",
    "dnr": "WORKDAY",
    "ddvr": "NETWORKDAYS.INTL",
    "dnvr": "WORKDAY.INTL",
    "*r": """AND OR XOR AVEDEV AVERAGE AVERAGEA COUNT COUNTA COUNTBLANK DEVSQ GCD LCM GEOMEAN HARMEAN KURT MAX
        MAXA MEDIAN MIN MINA PRODUCT SKEW SKEW.P STDEV.P STDEV.S SUM SUMSQ VAR.P VAR.S CONCAT""",
    "*a": """SUMPRODUCT MMULT MINVERSE MDETERM TRANSPOSE CORREL COVARIANCE.P COVARIANCE.S INTERCEPT PEARSON RSQ
        SLOPE STEYX SUMXMY2 FREQUENCY MODE.SNGL HSTACK VSTACK CHOOSECOLS CHOOSEROWS""",
    "*e": "ISBLANK ISERR ISERROR ISLOGICAL ISNA ISNONTEXT ISNUMBER ISTEXT ERROR.TYPE",
    "*v": "NOT VALUE DATEVALUE",
    "*t": "CLEAN CODE CONCATENATE EXACT LEN LOWER PROPER TRIM UNICODE UPPER",
    "*p": "ROW COLUMN ROWS COLUMNS ISREF ANCHORARRAY N T",
    "t*n": "LEFT RIGHT MID REPT",
    "tti": "FIND SEARCH TEXTBEFORE TEXTAFTER",
    "ttti": "SUBSTITUTE",
    "tnnt": "REPLACE",
    "vt": "TEXT",
    "tv": "INDIRECT HYPERLINK",
    "af*r": "TEXTJOIN",
    "iiift": "ADDRESS",
    "p*n": "INDEX OFFSET",
    "a*n": """LARGE SMALL PERCENTILE.INC PERCENTILE.EXC QUARTILE.INC QUARTILE.EXC PERCENTRANK.INC TRIMMEAN IRR MIRR
        PERCENTRANK.EXC""",
    "aii": "TAKE DROP",
    "aif": "TOCOL TOROW",
    "aff": "UNIQUE",
    "n*r": "NPV SUBTOTAL",
    "nn*a": "AGGREGATE",
    "n*a": "XNPV FORECAST.LINEAR",
    "aan": "XIRR SORTBY",
    "aae": "FILTER",
    "aaaf": "TREND GROWTH SORT",
    "aaff": "LINEST LOGEST",
    "aaii": "T.TEST",
    "nrf": "RANK.EQ RANK.AVG",
    "va*n": "MATCH XMATCH",
    "vanv": "VLOOKUP HLOOKUP",
    "v*a": "LOOKUP",
    "vaae*n": "XLOOKUP",
    "rer": "SUMIF AVERAGEIF",
    "*re": "COUNTIF COUNTIFS",
    "r*re": "SUMIFS AVERAGEIFS MAXIFS MINIFS",
}
SIGNATURES = {name: letters for letters, names in _FUNCTIONS.items() for name in names.split()}

TOOLPAK = {
    *(
        "EDATE",
        "EOMONTH",
        "YEARFRAC",
        "WEEKNUM",
        "NETWORKDAYS",
        "NETWORKDAYS.INTL",
        "WORKDAY",
        "WORKDAY.INTL",
    ),
    *("CUMIPMT", "CUMPRINC", "EFFECT", "NOMINAL", "XNPV", "XIRR", "PRICE", "YIELD"),
    *("MROUND", "QUOTIENT", "ISEVEN", "ISODD", "SQRTPI", "ERF", "ERFC", "RANDBETWEEN"),
}
"""These came from the Analysis ToolPak, and still take neither TRUE nor a range for a number."""

_OLD_NAMES = """STDEV=STDEV.S STDEVP=STDEV.P VAR=VAR.S VARP=VAR.P MODE=MODE.SNGL COVAR=COVARIANCE.P RANK=RANK.EQ
    PERCENTILE=PERCENTILE.INC QUARTILE=QUARTILE.INC PERCENTRANK=PERCENTRANK.INC FORECAST=FORECAST.LINEAR
    NORMDIST=NORM.DIST NORMINV=NORM.INV NORMSINV=NORM.S.INV WEIBULL=WEIBULL.DIST TINV=T.INV.2T
    BINOMDIST=BINOM.DIST EXPONDIST=EXPON.DIST POISSON=POISSON.DIST GAMMADIST=GAMMA.DIST GAMMAINV=GAMMA.INV
    CHIDIST=CHISQ.DIST.RT CHIINV=CHISQ.INV.RT FDIST=F.DIST.RT FINV=F.INV.RT LOGINV=LOGNORM.INV
    TTEST=T.TEST CONFIDENCE=CONFIDENCE.NORM"""
CURRENT_NAMES = dict(pair.split("=") for pair in _OLD_NAMES.split())
"""Functions that Excel 2010 renamed and did not change."""


def letters_of(name: str, count: int) -> str:
    """One letter for each of `count` arguments, or fewer if the function does not take so many."""
    first, _, repeated = SIGNATURES[name].partition("*")
    return (first + repeated * count)[:count]
