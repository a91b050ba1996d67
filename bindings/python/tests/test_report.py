"""`python -m bindcache report`, on a dump of each released version of the format."""

import json
from html.parser import HTMLParser
from pathlib import Path

import pytest
from support import python

VERSION_1 = Path(__file__).parent / "dumps" / "version-1.json"
HOSTILE = "</script><img src=x onerror=alert(1)>\"'&amp;\x1b[2J\n\u202e\ud800 \u00e9"
HOSTILE_SHOWN = "</script><img src=x onerror=alert(1)>\"'&amp;\\x1b[2J\\n\\u202e\\ud800 \u00e9"


def report(*arguments):
    return python("-X", "utf8", "-m", "bindcache", "report", *arguments, encoding="utf-8")


class Page(HTMLParser):
    def __init__(self, dump, folder):
        super().__init__()
        self.path, self.tags, self.attributes, self.texts = folder / "page.html", [], set(), []
        assert report(dump, "-o", self.path).returncode == 0
        self.feed(self.path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes.update(name for name, _ in attributes)

    def handle_data(self, data):
        self.texts.append(data)


def changed(folder, change):
    dump = json.loads(VERSION_1.read_bytes())
    change(dump)
    (folder / "dump.json").write_text(json.dumps(dump))
    return folder / "dump.json"


def test_the_summary_starts_with_the_advice():
    lines = report(VERSION_1).stdout.splitlines()
    assert lines[0] == "Advice"
    assert "Give that binding a dynamic offset" in lines[1]
    assert "Raise max_idle_frames from 20 to at least 25." in lines[2]
    assert "made anew each frame" in lines[3]
    assert '  layout "particles": 2,879 differs, 1 first use' in lines


def test_the_page_has_advice_first_then_plots_and_needs_nothing_else(tmp_path):
    page = Page(VERSION_1, tmp_path)
    order = ["Advice", "Hits", "Misses", "Live groups", "Layouts that miss most"]
    assert [text for text in page.texts if text in order] == order
    assert any(text.startswith("Buffer pool meshes: ") for text in page.texts)
    assert not {"script", "link", "img"} & set(page.tags)
    assert not {"src", "href"} & page.attributes


def test_a_label_stays_text_everywhere(tmp_path):
    def poison(dump):
        misses = dump["misses"]
        for rows, fields in [
            (dump["advice"], ["text"]),
            (dump["layouts"], ["label"]),
            (dump["resources"], ["label", "kind"]),
            (dump["pools"], ["label"]),
            (misses["by_layout"], ["layout"]),
            (misses["recent"], ["layout", "text"]),
        ]:
            for row in rows:
                row.update(dict.fromkeys(fields, HOSTILE))
        misses["by_layout"][0]["reasons"][HOSTILE] = 1

    clean, dump = Page(VERSION_1, tmp_path), changed(tmp_path, poison)
    page = Page(dump, tmp_path)
    assert (set(page.tags), page.attributes) == (set(clean.tags), clean.attributes)
    assert HOSTILE_SHOWN in page.texts
    assert report(dump).stdout.splitlines()[1] == f"  {HOSTILE_SHOWN}"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
def test_a_dump_saved_again_reads_the_same(tmp_path, encoding):
    text = json.dumps(json.loads(VERSION_1.read_bytes()), indent=1).replace("\n", "\r\n")
    (tmp_path / "dump.json").write_bytes(text.encode(encoding))
    assert report(tmp_path / "dump.json").stdout == report(VERSION_1).stdout != ""


def assert_refused(dump, message):
    page = dump.with_name("page.html")
    result = report(dump, "-o", page)
    assert result.returncode != 0 and not page.exists()
    assert message in result.stderr and len(result.stderr.splitlines()) == 1


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (VERSION_1.read_bytes()[:5000], "is truncated"),
        (VERSION_1.read_text(encoding="utf-8").encode("utf-16")[:5001], "is truncated"),
        (b"", "is truncated"),
        (b"[1, 2]", "is not a dump"),
        (b"[" * 100_000, "is not a dump"),
    ],
    ids=["cut", "cut-utf-16", "empty", "other-json", "deep"],
)
def test_a_file_that_is_no_whole_dump_gets_one_clear_line(tmp_path, content, message):
    (tmp_path / "dump.json").write_bytes(content)
    assert_refused(tmp_path / "dump.json", message)


def test_a_newer_or_damaged_dump_gets_one_clear_line(tmp_path):
    assert_refused(changed(tmp_path, lambda dump: dump.update(version=2)), "update bindcache")
    damaged = changed(tmp_path, lambda dump: dump["frames"][3].update(hits="<b>"))
    assert_refused(damaged, "frames[3].hits is not what a dump has")


def test_the_page_never_replaces_the_dump(tmp_path):
    dump = changed(tmp_path, lambda dump: None)
    assert "is the dump itself" in report(dump, "-o", dump).stderr
    assert json.loads(dump.read_bytes())["version"] == 1


def test_added_fields_are_ignored_and_an_empty_cache_has_a_page(tmp_path):
    def empty(dump):
        dump.update(advice=[], frames=[], layouts=[], resources=[], pools=[], misses=None, new=1)

    texts = Page(changed(tmp_path, empty), tmp_path).texts
    assert any("call bc_explain_misses" in text for text in texts)


def test_the_page_stays_small_for_100_000_groups(tmp_path):
    def enlarge(dump):
        resource = dump["resources"][0]
        dump["resources"] = [{**resource, "label": f"r{i}", "groups": i} for i in range(100_000)]

    page = Page(changed(tmp_path, enlarge), tmp_path)
    assert "r99999" in page.texts and page.path.stat().st_size < 50_000
