"""One line declares a field: a copy of the package gets some, and everything else must follow."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import instances

NEW_FIELDS = {
    "Product": ['chill: Annotated[float, Field("Cold", share=True)] = 0.5'],
    "VehicleType": ['shift: Annotated[float, Field("Ends", "time", synonyms="off")] = math.inf'],
    "Depot": ['docks: Annotated[int | None, Field("Bays", "whole")] = None'],
    "Store": ['crates: Annotated[int, Field("Empties", "whole", synonyms="returns")] = 0'],
    "Contents": [
        'toll: Annotated[float, Field("Fee", synonyms="road_fee")] = 0.0',
        'slopes: Annotated[np.ndarray | None, Matrix("Climb")] = None',
    ],
}
PROGRAM = """
from dataclasses import replace
import json, pathlib, pytest
from instances import InputError, generate, load, save
from instances.fields.reference import field_table
from instances.formats.schema import instance_schema

plain = generate(2, style="W")
save(plain, "plain.json")
changes = ["chill=25%", "van.shift=14:30", "crates=3", "toll=7", "docks=2"]
changed = load("plain.json", set=changes)
assert changed.product.chill == 0.25 and changed.vehicle_types[-1].shift == 14.5
assert changed.stores[1].crates == 3 and changed.toll == 7 and changed.depot.docks == 2
assert all(load("plain.json", set=[change]) != plain for change in changes)
hilly = replace(changed, slopes=[[0, 1, 2], [3, 0, 4], [5, 6, 0]])
assert hilly != changed and hilly.subset(["2"]).slopes.tolist() == [[0, 2], [5, 0]]
for instance, name in ((hilly, "a.json"), (hilly, "a.xlsx"), (changed, "a.csv")):
    assert load(save(instance, name)[0]) == instance, name

for path in pathlib.Path().glob("a*.csv"):
    text = path.read_text("utf-8").replace("crates", "Returns").replace("shift", "Off")
    path.write_text(text.replace("toll", "Road fee"), "utf-8")
assert load("a.csv") == changed
with pytest.raises(InputError, match="crates is 1.5; it must be a whole number"):
    replace(plain, stores=[replace(plain.stores[0], crates=1.5)])
for name in ("chill", "shift", "crates", "toll", "docks", "slopes"):
    assert f'"{name}"' in json.dumps(instance_schema()) and f"`{name}`" in field_table()
"""


def test_a_declared_field_reaches_every_format_and_the_manual(tmp_path):
    copy = shutil.copytree(Path(instances.__file__).parent, tmp_path / "instances")
    for record, declarations in NEW_FIELDS.items():
        files = {path: path.read_text("utf-8") for path in (copy / "fields").glob("*.py")}
        path, text = next(each for each in files.items() if f"class {record}:" in each[1])
        end = re.search(rf"^class {record}:.*?(?=\n\n\n|\n\Z)", text, re.M | re.S).end()
        text = text[:end] + "".join(f"\n    {line}" for line in declarations) + text[end:]
        path.write_text(text, "utf-8")
    ran = subprocess.run([sys.executable, "-c", PROGRAM], cwd=tmp_path, capture_output=True)
    assert ran.returncode == 0, ran.stderr.decode()
