"""Reads what a page shows, and the levels it should show."""

from running import rows

# Wider than any real font.
WIDE_FONT = "font-family: monospace !important; letter-spacing: 0.08em !important"


def cells(page, selector):
    return [
        [" ".join(text.split()) for text in row.locator("th, td").all_inner_texts()]
        for row in page.locator(f"{selector} tbody tr").all()
    ]


def plotted(page, selector, trace=0):
    page.locator(f"{selector} .trace").first.wait_for(state="attached")
    dates, values = page.locator(f"{selector} .chart").evaluate("(c, n) => [c.data[n].x, c.data[n].y]", trace)
    return dict(zip(dates, values, strict=True))


def published(db, index_id, return_type, currency):
    query = "select date, level from index_levels where index_id = ? and return_type = ? and currency = ?"
    return {str(day): float(level) for day, level in rows(db, query, index_id, return_type, currency)}
