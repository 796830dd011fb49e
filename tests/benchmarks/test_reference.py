from benchmarks.reference import current_texts


def test_the_schema_and_the_manual_follow_the_fields():
    for path, text in current_texts().items():
        assert path.read_text("utf-8") == text, "run python -m benchmarks.reference"
