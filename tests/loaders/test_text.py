import pytest

from crowdmodel.errors import InvalidInputError
from loaders.files.archives import members
from loaders.files.text import detect_encoding, read_text

WESTERN = "id,name\n1,Café Nørreport\n"
RUSSIAN = "id,name\n1,Главный вход в здание\n2,Лестница на второй этаж\n"


def saved(folder, text, encoding):
    (folder / "file").write_text(text, encoding=encoding, newline="\r\n")
    return members(folder / "file")[0]


@pytest.mark.parametrize(
    ("text", "encoding", "is_guessed"),
    [
        *(
            (WESTERN, each, False)
            for each in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32")
        ),
        (WESTERN, "cp1252", True),
        (RUSSIAN, "cp1251", True),
        ("1,Гаги Вомепи\n", "cp1251", True),
    ],
)
def test_text_reads_the_same_in_any_encoding(tmp_path, text, encoding, is_guessed):
    file = saved(tmp_path, text, encoding)
    detected = detect_encoding(file)
    assert (read_text(file, detected), detected.guessed) == (text, is_guessed)


def test_a_stray_byte_in_utf8_is_not_taken_for_another_encoding(tmp_path):
    (tmp_path / "file").write_bytes(WESTERN.encode() + b"2,Caf\xe9\n")
    with pytest.raises(InvalidInputError, match="line 3: the file is UTF-8 but for the byte 0xe9"):
        detect_encoding(members(tmp_path / "file")[0])


def test_a_stated_encoding_is_used_and_must_fit(tmp_path):
    file = saved(tmp_path, WESTERN, "cp850")
    assert read_text(file, detect_encoding(file, "cp850")) == WESTERN
    with pytest.raises(InvalidInputError, match="not utf-8 text throughout"):
        read_text(file, detect_encoding(file, "utf-8"))
    with pytest.raises(InvalidInputError, match="is no encoding"):
        detect_encoding(file, "klingon")
