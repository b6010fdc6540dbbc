"""Points out attribute values that are stored as text where a number was probably meant."""

from indexsmith.common.counting import counted
from indexsmith.inputs.phrases import shown
from indexsmith.inputs.workspace import Workspace

_SPREADSHEET_ERROR = r"#[\pL/0 _]+[!?]|#{3,}|Err:\d+|#FORMULA NOT CALCULATED"


def note_stray_text(work: Workspace) -> None:
    strays = """
        with of_numbers as (
            select attribute from (from _in_attributes union all by name from input.attributes)
            group by attribute having 2 * count(number) >= count(value)
        )
        select attribute, count(*), min([file, place]), arg_min(value, [file, place]) from _in_attributes
        where number is null and value is not null and (attribute in (from of_numbers) or regexp_full_match(value, ?))
        group by attribute order by attribute"""
    for attribute, count, first, text in work.rows(strays, _SPREADSHEET_ERROR):
        work.notes.append(
            f"The attribute {shown(attribute)} has {counted(count, 'value')} stored as text with no number, "
            f"the first {shown(text)} at {work.where(*first)}."
        )
