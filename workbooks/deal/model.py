"""The half-yearly bank model in native formulas. All flows fall at the end of their period."""

from __future__ import annotations

from workbooks import style
from workbooks.deal.rows import Blocks, Row, Timeline, balance, flag, measure, result
from workbooks.kit import Book

_PER_MWH = ("per MWh", style.TWO_PLACES)

TIMING: Blocks = {
    "Counters": (
        measure("column", "Column", "[column-1]+1", "count", style.YEAR),
        measure(
            "period", "Period: 0 ends at commissioning", "[column]-1-building_periods", "count", style.YEAR
        ),
        measure(
            "year", "Year of operation", "MAX(ROUNDUP([period]/periods_a_year,0),0)", "count", style.YEAR
        ),
        measure(
            "elapsed",
            "Months since financial close",
            "MIN(([column]-1)*period_months,in_construction_months+MAX([period],0)*period_months)",
            "months",
            style.YEAR,
        ),
        measure(
            "date",
            "Period end",
            "DATE(in_commissioning_year,in_commissioning_month+[elapsed]-in_construction_months+1,0)",
            "date",
            style.DATE,
        ),
        measure(
            "length", "Length of the period", "([elapsed]-[elapsed-1])/period_months/periods_a_year", "years"
        ),
    ),
    "Flags": (
        flag("close", "Financial close", "[column]=1"),
        flag("building", "Construction, with financial close", "[period]<=0"),
        flag("commissioning", "Commissioning", "[period]=0"),
        flag("operating", "Operation", "AND([year]>0,[year]<=in_life)"),
        flag("last", "Last period", "[period]=in_life*periods_a_year"),
        flag("contracted", "Power contract", "AND([operating]=1,[year]<=in_contract_years)"),
        flag("hedged", "Wind hedge", "AND([operating]=1,[year]<=used_years)"),
        flag("repaying", "Repayment", "AND([operating]=1,[year]<=in_tenor)"),
    ),
    "Factors": (
        measure("rises", "Anniversaries passed", "MAX([year]-1,0)", "count", style.YEAR),
        measure(
            "writing_off",
            "Tax depreciation: the last year takes what is left",
            "[operating]*IF([year]=in_life,MAX(in_tax_years-[rises],0),IF([year]<=in_tax_years,1,0))/in_tax_years",
            "a year",
        ),
        measure("prices", "Inflation", "(1+in_inflation)^[rises]", "factor"),
        measure(
            "season",
            "Share of the year's output",
            "[operating]*IF(MOD([period],periods_a_year)=1,first_half_share,1-first_half_share)",
            "factor",
        ),
    ),
}

OPERATIONS: Blocks = {
    "Output and prices": (
        Row("output", "Output", "net_p50*[season]*(1-in_degradation)^[rises]", "MWh"),
        Row("sold", "Sold under contract", "[output]*in_contract_share*[contracted]", "MWh"),
        measure(
            "contract_price", "Contract price", "in_power_price*(1+in_contract_growth)^[rises]", *_PER_MWH
        ),
        measure(
            "market_price", "Market price captured", "in_market_price*captured_share*[prices]", *_PER_MWH
        ),
    ),
    "Revenue": (
        Row("contract_sales", "Contract sales", "[sold]*[contract_price]"),
        Row("market_sales", "Market sales", "([output]-[sold])*[market_price]"),
        result("sales", "Sales", "[contract_sales]+[market_sales]"),
        Row("settlement", "Hedge's payout in a P50 year", "p50_revenue%*p50_payout*[season]*[hedged]"),
        Row("premium", "Hedge's premium, with charges", "billed_premium*[season]*[hedged]"),
    ),
    "Operating costs": (
        measure(
            "kw_years",
            "Capacity in operation, inflated",
            "capacity*[length]*[operating]*[prices]",
            "kW years",
            style.WHOLE,
        ),
        Row("maintenance", "Maintenance", "in_fixed_cost*[kw_years]"),
        Row("overheads", "Insurance, grid and management", "in_overheads*[kw_years]"),
        Row("balancing", "Balancing", "in_variable_cost*[output]*[prices]"),
        Row("lease", "Land lease", "in_lease*[sales]"),
        result("costs", "Operating costs", "[maintenance]+[overheads]+[balancing]+[lease]"),
        result("ebitda", "EBITDA", "[sales]+[settlement]-[premium]-[costs]"),
    ),
    "Working capital": (
        balance("receivables", "Receivables", "[sales]*in_receivable_days/period_days*(1-[last])"),
        balance("payables", "Payables", "[costs]*in_payable_days/period_days*(1-[last])"),
        Row(
            "tied_up",
            "Increase in working capital",
            "[receivables]-[payables]-([receivables-1]-[payables-1])",
        ),
    ),
    "The farm with no contract, hedge, loan or tax": (
        Row("merchant_sales", "All output at the market price", "[output]*[market_price]"),
        result("merchant_cash", "Less operating costs", "[merchant_sales]*(1-in_lease)-([costs]-[lease])"),
        Row(
            "merchant_value",
            "Discounted to commissioning",
            "[merchant_cash]/(1+in_discount_rate)^([period]/periods_a_year)",
        ),
    ),
}

FUNDING: Blocks = {
    "The loan's schedule": (
        Row("principal", "Principal repaid", "IF([repaying]=1,INDEX(repayments,[period]),0)"),
        balance("repaid", "Repaid so far", "[repaid-1]+[principal]"),
        balance("owed", "Facility not yet repaid", "facility-[repaid]"),
        Row("interest", "Interest", "[owed-1]*in_rate*[length]*[repaying]"),
        result("service", "Debt service", "[interest]+[principal]"),
        balance(
            "target", "Reserve wanted", "MAX(next_share*[service+1]+later_share*[service+2],0)*([period]>=0)"
        ),
    ),
    "Uses in construction": (
        measure(
            "done",
            "Budget committed, a period ahead",
            "MIN(([elapsed]+period_months)/MAX(in_construction_months,1),1)",
            "share",
            style.PERCENT,
        ),
        Row("spending", "Capital cost, with contingency", "budget*([done]-[done-1])"),
        Row("arrangement", "Arrangement fee", "facility*in_arrangement_fee*[close]"),
        Row("commitment", "Commitment fee", "(facility-[debt-1])*in_commitment_fee*[length]*[building]"),
        Row("capitalised", "Interest in construction", "[debt-1]*in_rate*[length]*[building]"),
        result("investment", "Investment", "[spending]+[arrangement]+[commitment]+[capitalised]"),
        Row("funded", "Debt service reserve funded", "[target]*[commissioning]"),
        result("uses", "Uses", "[investment]+[funded]"),
        balance("used", "Uses so far", "[used-1]+[uses]"),
    ),
    "Sources in construction": (
        balance(
            "wanted",
            "The lenders' part so far",
            "IF(equity_first,MAX([used]-owners_part,0),debt_share*[used])",
        ),
        Row(
            "drawn",
            "Debt drawn",
            "(IF([commissioning]=1,facility,MIN([wanted],facility))-[debt-1])*[building]",
        ),
        Row("paid_in", "Equity paid in", "[uses]-[drawn]"),
        balance("debt", "Senior debt", "[debt-1]+[drawn]-[principal]", result=True),
    ),
}

WATERFALL: Blocks = {
    "Tax": (
        Row(
            "cash_interest",
            "Interest on cash, less on an overdraft",
            "((MAX([cash-1],0)+[reserve-1])*in_cash_rate+MIN([cash-1],0)*in_overdraft_rate)*[length]*[operating]",
        ),
        balance("cost", "Investment so far", "[cost-1]+[investment]"),
        Row("allowance", "Tax depreciation", "[cost]*[length]*[writing_off]"),
        Row("income", "Taxable income before losses", "[ebitda]+[cash_interest]-[interest]-[allowance]"),
        balance("losses", "Losses carried forward", "MAX([losses-1]-[income],0)"),
        result("tax", "Tax", "in_tax_rate*MAX([income]-[losses-1],0)"),
        balance("tax_owed", "Tax payable", "[tax]*in_tax_lag/period_months*(1-[last])"),
        Row("tax_paid", "Tax paid", "[tax_owed-1]+[tax]-[tax_owed]"),
    ),
    "Cover": (
        result("cfads", "Cash available for debt service (CFADS)", "[ebitda]-[tied_up]-[tax_paid]"),
        Row("to_cover", "Service to cover: at least the interest", "MAX([service],[interest])"),
        measure("dscr", "DSCR", 'IF([to_cover]>negligible,[cfads]/[to_cover],"")', "times", style.MULTIPLE),
        Row(
            "loan_life",
            "CFADS of the loan's life, discounted",
            "[cfads]*[repaying]/(1+in_rate/periods_a_year)^[period]",
        ),
        flag(
            "thin",
            "Twelve months' cover under the lock-up",
            "[cfads]+[cfads-1]<(in_lock_up_dscr-ratio_rounding)*([to_cover]+[to_cover-1])",
        ),
        flag("locked", "Lock-up", "OR([principal]<-negligible,AND([thin]=1,[repaying]=1,[owed]>negligible))"),
    ),
    "Waterfall": (
        balance(
            "pool",
            "Cash and reserve after debt service",
            "[cash-1]+[reserve-1]+[funded]+[cfads]+[cash_interest]-[service]",
        ),
        balance("reserve", "Debt service reserve", "MAX(MIN([pool],[target]),0)"),
        Row("distributions", "Distributions", "MAX([pool]-[reserve],0)*(1-[locked])"),
        Row("made_good", "Overdraft that the owners repay at the end", "-MIN([pool],0)*[last]"),
        balance("cash", "Cash, or overdraft", "[pool]-[reserve]-[distributions]+[made_good]", result=True),
    ),
    "Returns": (
        result("equity_flow", "Cash to the owners", "[distributions]-[paid_in]-[made_good]"),
        result("project_flow", "Project's cash before financing and tax", "[ebitda]-[tied_up]-[spending]"),
    ),
}

STATEMENTS: Blocks = {
    "Income statement": (
        Row("is_contract", "Contract sales", "[contract_sales]"),
        Row("is_market", "Market sales", "[market_sales]"),
        Row("is_payout", "Hedge's payout", "[settlement]"),
        Row("is_premium", "Hedge's premium", "-[premium]"),
        Row("is_maintenance", "Maintenance", "-[maintenance]"),
        Row("is_overheads", "Insurance, grid and management", "-[overheads]"),
        Row("is_balancing", "Balancing", "-[balancing]"),
        Row("is_lease", "Land lease", "-[lease]"),
        result("is_ebitda", "EBITDA", "SUM([is_contract]:[is_lease])"),
        Row("is_depreciation", "Depreciation", "-[cost]/in_life*[length]*[operating]"),
        Row("is_interest", "Net interest", "[cash_interest]-[interest]"),
        Row("is_tax", "Tax", "-[tax]"),
        result("profit", "Profit after tax", "SUM([is_ebitda]:[is_tax])"),
    ),
    "Cash flow statement": (
        Row("cf_ebitda", "EBITDA", "[is_ebitda]"),
        Row("cf_working", "Working capital", "-[tied_up]"),
        Row("cf_tax", "Tax paid", "-[tax_paid]"),
        result("cf_cfads", "CFADS", "SUM([cf_ebitda]:[cf_tax])"),
        Row("cf_investment", "Investment, with its financing costs", "-[investment]"),
        Row("cf_drawn", "Debt drawn", "[drawn]"),
        Row("cf_equity", "Equity paid in", "[paid_in]+[made_good]"),
        Row("cf_interest", "Net interest", "[is_interest]"),
        Row("cf_principal", "Principal repaid", "-[principal]"),
        Row("cf_reserve", "To the debt service reserve", "[reserve-1]-[reserve]"),
        Row("cf_distributions", "Distributions", "-[distributions]"),
        result("cf_change", "Change in cash", "SUM([cf_cfads]:[cf_distributions])"),
    ),
    "Balance sheet": (
        balance("fixed_assets", "Fixed assets", "[fixed_assets-1]+[investment]+[is_depreciation]"),
        balance("bs_receivables", "Receivables", "[receivables]"),
        balance("bs_reserve", "Debt service reserve", "[reserve]"),
        balance("bs_cash", "Cash, or overdraft", "[bs_cash-1]+[cf_change]"),
        balance("assets", "Assets", "SUM([fixed_assets]:[bs_cash])", result=True),
        balance("bs_debt", "Senior debt", "[debt]"),
        balance("bs_payables", "Payables and tax payable", "[payables]+[tax_owed]"),
        balance("capital", "Equity paid in", "[capital-1]+[cf_equity]"),
        balance("retained", "Profit less distributions", "[retained-1]+[profit]-[distributions]"),
        balance("claims", "Liabilities and equity", "SUM([bs_debt]:[retained])", result=True),
    ),
}


def write_model(book: Book) -> Timeline:
    """The sheets are placed; more may join the timeline before it is written."""
    timeline = Timeline(book)
    timeline.add("Timing", "The half-years, and a flag for each phase.", TIMING)
    timeline.add("Operations", "Output, revenue and costs by line, at P50.", OPERATIONS)
    timeline.add("Funding", "The loan as sized, and who pays for the construction.", FUNDING)
    timeline.add("Waterfall", "Tax, cover, the reserve, and what is left for the owners.", WATERFALL)
    timeline.add("Statements", "The three statements, by half-year.", STATEMENTS)
    return timeline
