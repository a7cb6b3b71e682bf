"""A half-yearly bank model with the debt held, one formula for each row, against the engine's table of periods."""

import numpy as np
import pytest

from windcore.finance import finance_report, project_from_tables


def random_inputs(seed):
    rng = np.random.default_rng(seed)

    def pick(*choices):
        return choices[rng.integers(len(choices))]

    settings = {
        "periods": "half-years", "timing": "end", "turbines": 10, "rating_kw": 4000, "life": pick(20, 25),
        "yield_mwh": rng.uniform(1e5, 1.5e5), "wake_loss": 0.06, "degradation": 0.003,
        "wind_variability": 0.07, "flow_model_error": 0.06,
        "commissioning_year": 2028, "commissioning_month": int(rng.integers(1, 13)),
        **{f"season_{month}": rng.uniform(1, 2) for month in range(1, 13)},
        "construction_months": pick(0, 9, 18), "delay_months": pick(0, 4), "drawing": pick("pro rata", "equity first"),
        "inflation": 0.02, "inflation_first_year": 2, "p_level": 0.9, "p99_dscr": 1, "merchant_dscr": 1.8,
        "gearing_cap": pick(0.5, 0.85), "reserve_months": pick(0, 6, 9), "lock_up_dscr": pick(1.1, 1.6),
        "cash_rate": 0.01, "overdraft_rate": 0.08, "receivable_days": 30, "payable_days": 45,
        "operating_tax_rate": 0.25, "losses": "carried forward", "tax_lag_months": 6,
        "hedge": "put", "hedge_strike": 103, "hedge_premium": 4, "hedge_years": 5, "hedge_tick": 70_000,
    }  # fmt: skip
    return {
        "settings": settings,
        "prices": [
            {"name": "Contract", "kind": "fixed price", "price": rng.uniform(60, 90), "share": 0.8, "term": 12},
            {"name": "Market", "kind": "merchant", "price": 70, "profile": "inflation", "capture": 0.85},
        ],
        "budget": [{"name": "Farm", "amount": 6e7, "depreciation_class": 1}],
        "loans": [
            {"name": "Bank", "kind": "sculpted", "rate": rng.uniform(0.03, 0.09), "years": 16, "payments_a_year": 2,
             "arrangement_fee": 0.02, "commitment_fee": 0.008},
        ],
        "costs": [{"name": "Fixed", "basis": "per kW", "value": 40},
                  {"name": "Variable", "basis": "per MWh", "value": 3}],
        "depreciation": [{"name": "Plant", "depreciation_class": 1, "model": "straight line", "rate": 1 / 15}],
    }  # fmt: skip


def construction(given, rate, facility, share, reserve):
    planned, total = given["construction_months"], given["construction_months"] + given["delay_months"]
    dates, debt, used = [*range(0, total, 6), total], 0, 0
    for previous, month in zip([0, *dates], dates, strict=False):
        spending = 6e7 * (
            (min(month + 6, planned) - min(month, planned)) / planned if planned else month == 0
        )
        interest = debt * rate * (month - previous) / 12
        commitment = (facility - debt) * 0.008 * (month - previous) / 12
        use = spending + interest + commitment + 0.02 * facility * (month == 0) + reserve * (month == total)
        used += use
        wanted = (
            share * used if given["drawing"] == "pro rata" else max(used - facility * (1 - share) / share, 0)
        )
        drawn = (facility if month == total else min(wanted, facility)) - debt
        debt += drawn
        yield {
            "Spending": spending,
            "Interest in construction": interest,
            "Debt": debt,
            "Equity flow": drawn - use,
            "used": used,
        }


def restated(inputs, repayments, share):
    given, rate, price = inputs["settings"], inputs["loans"][0]["rate"], inputs["prices"][0]["price"]
    size, facility = 2 * given["life"], sum(repayments)
    principal = np.pad(repayments, (0, size + 2 - len(repayments)))
    interest = (facility - np.cumsum(principal) + principal) * rate / 2
    service, months = interest + principal, given["reserve_months"]
    target = min(months / 6, 1) * service[:-1] + max(months / 6 - 1, 0) * service[1:]
    rows = list(construction(given, rate, facility, share, target[0]))
    assets = rows[-1]["used"] - target[0]
    weights = np.roll(
        [given[f"season_{m}"] for m in range(1, 13)], -given["commissioning_month"] - given["delay_months"]
    )
    cash = losses = payable = working = last_cfads = last_cover = 0
    reserve = target[0]
    for t in range(size):
        year, last = t // 2 + 1, t == size - 1
        season, index = weights.reshape(2, 6)[t % 2].sum() / weights.sum(), 1.02 ** (year - 1)
        output = given["yield_mwh"] * 0.94 * season * 0.997 ** (year - 1)
        contracted = 0.8 * (year <= 12)
        sales = output * (contracted * price + (1 - contracted) * 70 * index * 0.85)
        hedge = 70_000 * season * (year <= 5) * (max(103 - 100, 0) - 4)
        costs = (40 * 40_000 / 2 + 3 * output) * index
        earned = (max(cash, 0) + reserve) * 0.01 / 2 + min(cash, 0) * 0.08 / 2
        income = sales + hedge - costs + earned - interest[t] - assets / 30 * (year <= 15)
        tax, losses = 0.25 * max(income - losses, 0), max(losses - income, 0)
        paid, payable = payable + tax * last, tax
        tied = (sales * 30 - costs * 45) / 182.5 * (not last)
        cfads, working = sales + hedge - costs - paid - (tied - working), tied
        pool = cash + reserve + cfads + earned - service[t]
        reserve, cover = max(min(pool, target[t + 1]), 0), max(service[t], interest[t])
        locked = principal[t] < 0 or (
            t < 31 and cfads + last_cfads < given["lock_up_dscr"] * (cover + last_cover)
        )
        distributed = max(pool - reserve, 0) * (not locked)
        cash, last_cfads, last_cover = pool - reserve - distributed, cfads, cover
        rows.append(
            {"Sales": sales, "Other income": hedge, "Tax paid": paid, "CFADS": cfads, "Debt reserve": reserve,
             "Depreciation": assets / size, "Net cash": cash, "Equity flow": distributed + cash * last,
             **({"DSCR": cfads / cover} if t < 32 else {})}
        )  # fmt: skip
    return rows


@pytest.mark.parametrize("seed", range(16))
def test_every_period_can_be_restated_with_the_debt_held(seed):
    inputs = random_inputs(seed)
    sized = finance_report(project_from_tables(**inputs), "periods, facility, repayments")
    share = sized.set_index("Facility line").loc["Debt share", "Facility value"]
    repayments = sized[["Payment", "Repayment"]].dropna()
    table = sized
    if seed % 2:  # A flex after financial close.
        inputs["settings"] |= {"debt_share": share, "yield_mwh": 9e4, **dict(repayments.to_numpy())}
        inputs["loans"][0]["rate"] += 0.01
        table = finance_report(project_from_tables(**inputs), "periods")
    rows = restated(inputs, repayments["Repayment"].tolist(), share)
    assert len(rows) == len(table)
    for row, engine in zip(rows, table.to_dict("records"), strict=True):
        row.pop("used", None)
        assert {name: engine[name] for name in row} == pytest.approx(row, rel=1e-9, abs=1e-5)
