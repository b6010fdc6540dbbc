"""Ids in another letter case, where that is plainly a slip: a heading, a file's name, or an index that is being run."""

from collections import Counter
from collections.abc import Collection

from indexsmith.inputs.columns.header_rows import IsSubject
from indexsmith.inputs.columns.known_names import is_known_heading
from indexsmith.inputs.phrases import closest, shown
from indexsmith.inputs.tables import Table
from indexsmith.inputs.workspace import Workspace


def security_test(securities: Collection[str]) -> IsSubject:
    folded = _by_folded(securities)

    def is_security(text: str) -> bool:
        return text in securities or (text.casefold() in folded and not is_known_heading(text))

    return is_security


def match_securities(work: Workspace, table: Table, securities: Collection[str]) -> None:
    """An id in a security_id column stays exactly as it is."""
    named: dict[str, list[int]] = {}
    for number, origin in enumerate(work.origins):
        layout = origin.layout
        names = [layout.name] if layout.named_field == "security_id" else dict(layout.sources).get("security_id", ())
        for name in names if origin.table == table.name else ():
            if isinstance(name, str) and name not in securities:
                named.setdefault(name, []).append(number)
    folded = _by_folded(securities)
    pairs = [
        (file, name, folded[name.casefold()]) for name in named if name.casefold() in folded for file in named[name]
    ]
    if pairs:
        work.rows(
            f"""update {table.staged} set security_id = meant
            from (select unnest(?) as number, unnest(?) as written, unnest(?) as meant)
            where file = number and security_id = written""",
            *map(list, zip(*pairs, strict=True)),
        )


def match_indices(work: Workspace, table: Table, index_ids: Collection[str]) -> None:
    """Rows for a misspelt index would be stored and never used."""
    folded = _by_folded(index_ids)
    doubtful: list[str] = []
    for (name,) in work.rows(f"select distinct index_id from {table.staged} where index_id is not null order by all"):
        if name in index_ids:
            continue
        if name.casefold() in folded:
            work.rows(f"update {table.staged} set index_id = ? where index_id = ?", folded[name.casefold()], name)
        elif not doubtful and (meant := closest(name, index_ids, cutoff=0.8)):
            doubtful.append(f"{table.name}: the index {shown(name)} is not being run. Did you mean {shown(meant)}?")
    work.notes += doubtful


def _by_folded(names: Collection[str]) -> dict[str, str]:
    counts = Counter(name.casefold() for name in set(names))
    return {name.casefold(): name for name in names if counts[name.casefold()] == 1}
