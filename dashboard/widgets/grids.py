"""AG Grid's own words, in the language that is in use."""

from solver.language import current, tr, tr_as


def grid_texts() -> dict[str, str]:
    """For a grid's `localeText`."""
    return {
        "noRowsToShow": tr("No rows"),
        "noMatchingRows": tr("No row matches the filter"),
        "loadingOoo": tr("Loading…"),
        "filterOoo": tr("Filter…"),
        "equals": tr("Equals"),
        "notEqual": tr("Does not equal"),
        "greaterThan": tr("More than"),
        "greaterThanOrEqual": tr("At least"),
        "lessThan": tr("Less than"),
        "lessThanOrEqual": tr("At most"),
        "inRange": tr("Between"),
        "inRangeStart": tr("From"),
        "inRangeEnd": tr("To"),
        "before": tr_as("date filter", "Before"),
        "after": tr_as("date filter", "After"),
        "blank": tr("Empty"),
        "notBlank": tr("Not empty"),
        "contains": tr("Contains"),
        "notContains": tr("Does not contain"),
        "startsWith": tr("Begins with"),
        "endsWith": tr("Ends with"),
        "andCondition": tr("and"),
        "orCondition": tr("or"),
        "page": tr("Page"),
        "pageSizeSelectorLabel": tr("Rows a page:"),
        "of": tr_as("page 1 of 5", "of"),
        "to": tr_as("rows 1 to 50", "to"),
        "firstPage": tr("First page"),
        "previousPage": tr("Previous page"),
        "nextPage": tr("Next page"),
        "lastPage": tr("Last page"),
        "decimalSeparator": current().decimal_mark,
        "thousandSeparator": current().thousands_mark,
    }
