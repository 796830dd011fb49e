from instances.checking.address_parts import address_in


def test_whole_numbers_may_be_written_with_a_point():
    texts = {"Street": "Mill Lane", "House number": "19.0", "Postcode": "52064.0", "City": "Aachen"}
    assert address_in(texts, {}) == "Mill Lane 19, 52064 Aachen"
