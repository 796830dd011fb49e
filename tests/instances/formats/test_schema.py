import json
from importlib.resources import files

from jsonschema import Draft202012Validator

from instances.cases.example import example
from instances.formats.json_instance import json_lines
from tests.oracle import random_instance

SHIPPED = json.loads(files("instances").joinpath("instance.schema.json").read_text())


def test_it_accepts_what_is_written_and_not_what_is_wrong():
    Draft202012Validator.check_schema(SHIPPED)
    validator = Draft202012Validator(SHIPPED)
    for instance in (example(), *map(random_instance, range(10))):
        document = json.loads("".join(json_lines(instance)))
        validator.validate(document)
        for change in ({"product": {"beta": 1}}, {"colour": 1}, {"vehicle_types": []}):
            assert not validator.is_valid(document | change)
