"""The limits of printing, and that foreign text stays text."""

import csv
import http.client
import io
import json
import re
import socket
import time
import unicodedata

from collecting import WIDE, many_templates, wide_templates
from delay import reports
from rig import DAMAGED, TIMEOUT_SECONDS, Rig, case, equal
from wire import (COMMON_ID, FRAME_SECTION, INTERFACE_NAME, OCTETS, PROTOCOL, SOURCE, SUB_TEMPLATE_LIST, Stream,
                  stream_of, sub_template_list, u32, u64, variable, vendor)

FORMULAS = ["=1+1", "+1", "-1", "@SUM(A1)", " =1", "\t=1", "\r=1", 'a",=1', "a;=1", "a\n=1"]
TEXTS = [*FORMULAS, "\x1b[2J\x1b]0;title\x07", "\x9b2J\x7f", "\u202eabc\u2028", '\\"}', "a\0b", "<script>&'"]
FILE_NAME = 'a\x1b[2J\u202e"\\\n<img src=x>.ipfix'


def assert_visible(text: str) -> None:
    equal({each for each in text if unicodedata.category(each) in ("Cc", "Cf", "Zl", "Zp")} - {"\n"}, set())


def assert_inert_csv(text: str, records: int) -> None:
    assert_visible(text)
    header, *rows = csv.reader(io.StringIO(text))
    equal([len(row) for row in rows], records * [len(header)])
    equal([cell for row in rows for cell in row if cell.lstrip().startswith(tuple("=+-@"))], [])


def named_flows(texts: list[str]) -> Stream:
    """Each text is in a record, in a definition, and in a list."""
    stream, values = Stream(), [variable(text.encode()) for text in texts]
    stream.template(256, [INTERFACE_NAME])
    stream.define(257, [INTERFACE_NAME], dict(enumerate(values)))
    stream.add(258, [INTERFACE_NAME, COMMON_ID, SUB_TEMPLATE_LIST],
               (value + u32(number) + sub_template_list(256, value) for number, value in enumerate(values)))
    return stream


def fetch_metrics(port: int) -> str:
    """Waits until the destination is listed."""
    deadline = time.monotonic() + TIMEOUT_SECONDS
    while time.monotonic() < deadline:
        connection = http.client.HTTPConnection("127.0.0.1", port, timeout=TIMEOUT_SECONDS)
        try:
            connection.request("GET", "/metrics")
            if "flowfold_destination" in (text := connection.getresponse().read().decode()):
                return text
        except ConnectionRefusedError:
            pass
        finally:
            connection.close()
        time.sleep(0.05)
    raise AssertionError("no metrics of a destination were served")


@case
def list_past_8_deep_or_1_mib_is_hex(rig: Rig) -> None:
    nested = sub_template_list(256, b"")
    for _ in range(2000):
        nested = sub_template_list(256, nested)
    stream = stream_of([SUB_TEMPLATE_LIST], [nested])
    stream.template(257, [*WIDE, PROTOCOL])
    stream.records(256, [sub_template_list(257, bytes(60_000))])
    deep, long = rig.collect(stream).rows()
    equal(json.dumps(deep).count("semantic"), 8)
    equal(long, {"subTemplateList": "030101" + 60_000 * "00"})


@case
def record_of_many_long_lists_fits_the_heap(rig: Rig) -> None:
    stream, lists = Stream(), 200
    stream.template(256, [*WIDE, PROTOCOL])
    stream.add(257, lists * [SUB_TEMPLATE_LIST], [lists * sub_template_list(256, bytes(18))])
    rig.collect(stream).counted("collector", records=1)


@case
def printing_wide_templates_fits_the_heap(rig: Rig) -> None:
    rig.collect(wide_templates(300)).counted("collector", records=300)


@case
def table_with_one_long_cell_fits_the_heap(rig: Rig) -> None:
    stream = stream_of([INTERFACE_NAME, PROTOCOL], [variable(60_000 * b"a") + b"\6", *1999 * [variable(b"b") + b"\6"]])
    rig.collect(stream, form="table").counted("collector", records=2000)


@case
def sections_of_endless_headers_are_printed(rig: Rig) -> None:
    sections = [bytes(12) + 10_000 * b"\x81\0\0\1", bytes(12) + b"\x88\x47" + 10_000 * u32(64), b"", b"\xff"]
    run = rig.collect(stream_of([FRAME_SECTION], map(variable, sections)), form="table")
    run.counted("collector", records=len(sections))


@case
def csv_past_8192_columns_begins_a_new_header(rig: Rig) -> None:
    stream = Stream()
    for number, columns in enumerate((range(4096), range(4096, 8192), [8192])):
        stream.add(256 + number, [vendor(column) for column in columns], [bytes(len(columns))])
    blocks = rig.collect(stream, form="csv").out.split("\n\n")
    equal([len(block.splitlines()[0].split(",")) for block in blocks], [8192, 1])


@case
def inspect_leaves_template_past_4096_unread(rig: Rig) -> None:
    out = rig.inspect(many_templates(4097)).out
    assert "4,096 templates" in out and re.search(r"sets with no template +1 ", out), out[:600]


@case
def foreign_strings_stay_text(rig: Rig) -> None:
    stream = named_flows(TEXTS)
    run = rig.collect(stream)
    assert_visible(run.out)
    equal([(row["interfaceName"], row["interfaceName#2"], row["subTemplateList"]["items"][0]["interfaceName"])
           for row in run.rows()], [3 * (text,) for text in TEXTS])
    assert_inert_csv(rig.collect(stream, form="csv").out, len(TEXTS))
    assert_visible(rig.collect(stream, form="table").out)
    assert_visible(rig.inspect(named_flows(["".join(reversed(TEXTS))])).out)


@case
def invisible_characters_past_16_bits_are_escaped(rig: Rig) -> None:
    assert_visible(rig.collect(named_flows(["a\U000e0001\U000e0041\U0001d173b"]), form="table").out)


@case
def strings_that_are_not_utf8_give_sound_json(rig: Rig) -> None:
    values = [b"\xff\xfe", b"\xc0\x9b", b"\xed\xa0\x80", b'\xe2"', b"\x9b2J"]
    run = rig.collect(stream_of([INTERFACE_NAME], map(variable, values)))
    assert_visible(run.out)
    equal(len(run.rows()), len(values))


@case
def prefix_labels_stay_text(rig: Rig) -> None:
    labels = [text.replace('"', '""') for text in TEXTS if not {"\r", "\n"} & set(text)]
    table = "".join(f'0.0.0.{number}/32,1,"{label}{number}"\n' for number, label in enumerate(labels))
    flows = stream_of([SOURCE, OCTETS], (u32(number) + u64(1) for number in range(len(labels))))
    run = rig.collect(flows, "--aggregate=sourceLabel", "--prefixes", rig.write("table", table.encode()), form="csv")
    assert_inert_csv(run.out, len(labels))


@case
def file_names_stay_text_in_warnings_and_errors(rig: Rig) -> None:
    name = rig.write(FILE_NAME, bytes(stream_of([COMMON_ID], [u32(1)])) + b"\0\x0a")
    run = rig.run("collect", name, status=DAMAGED)
    assert_visible(run.err)
    assert "\n<img" not in run.err, run.err


@case
def point_names_stay_text_in_the_terminal_and_html(rig: Rig) -> None:
    run = rig.run("owd", rig.write(FILE_NAME, reports(range(5))), rig.write("b", reports(range(5, 9))), "--report=html")
    page = rig.read("html").decode()
    assert_visible(run.out + run.err + page)
    assert "&lt;img" in page and "<img" not in page


@case
def destination_names_stay_text_in_metrics_and_stats(rig: Rig) -> None:
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    with rig.start("relay", "-", "-o", FILE_NAME, "--metrics", str(port), "--stats", "stats.json") as process:
        try:
            assert process.stdin
            process.stdin.write(bytes(stream_of([SOURCE], [u32(1)])))
            process.stdin.flush()
            metrics = fetch_metrics(port)
            assert_visible(process.communicate(timeout=TIMEOUT_SECONDS)[1].decode())
        finally:
            process.kill()
    equal(json.loads(rig.read("stats.json"))["destinations"][0]["name"], FILE_NAME)
    sample = re.compile(r'#.*|\w+(\{(\w+="([^"\\]|\\["\\n])*",?)*\})? \S+')
    equal([line for line in metrics.splitlines() if not sample.fullmatch(line)], [])
    assert_visible(metrics)
