import pytest

STORES = "id,x,y,demand,latest\ndepot,0,0,,14\n"


@pytest.mark.parametrize(
    "sheet",
    [
        "Key,Value\nMin quality,80%\nopens,5:30\nbeta,\n",
        "Monday\nproduct.min_quality;0,8\ndepot.opens;5,5\n",
        "min_quality,opens\n0.8,5.5\n",
    ],
)
def test_layouts(sheet, read, write):
    write("stores-settings.csv", sheet)
    instance = read(STORES)
    assert (instance.product.min_quality, instance.depot.opens) == (0.8, 5.5)
    assert read(STORES, set={"opens": 6}).depot.opens == 6


def test_faults(read, write, refusal):
    sheet = "beta,-1\nbeta,-2\ndecay_rate,0,02\nmin_qualty,1\ncloses,15\nunit_value,-1\n"
    write("stores-settings.csv", sheet)
    message = refusal(read, STORES)
    for words in (
        "beta is repeated",
        "after the value",
        "'min_quality'?",
        "differs",
        "row 6: unit",
    ):
        assert words in message
