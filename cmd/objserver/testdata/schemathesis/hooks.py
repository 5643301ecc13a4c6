"""Aims Schemathesis at objects that exist. Left alone, nearly all that it sends is a 404 or a 412."""

import os
import random
import zlib

import schemathesis

ROGER = "europe/pro/roger"
OBJECTS = ["europe", "europe/pro", ROGER, ROGER + "/manual", "staff", "staff/max", "welcome.txt", "scratch"]

# Path parameters that suit a route, by a part of its template. The first that fits is used.
TARGETS = {
    "@fields": {"path": [ROGER, "scratch"], "field": ["skills", "skills/0", "age", "name"]},
    "@file": {"path": ["welcome.txt", "scratch/new.bin"]},
    "@{view}": {"path": [ROGER], "view": ["card"]},
    "@geo": {"path": ["europe", "asia"]},
    "@history/": {"path": OBJECTS, "version": ["1"]},
    "@types/": {"name": ["Employee", "File", "Trial"]},
    "@roles/": {"name": ["Reader", "trial"]},
    "@users/": {"name": ["trial"]},
    "@groups/": {"name": ["trial"]},
    "@tokens/": {"name": ["trial"]},
    "{path}": {"path": OBJECTS},
}


@schemathesis.hook
def before_call(context, case, kwargs):
    dice = random.Random(zlib.crc32(ascii((case.path, case.path_parameters, case.query, case.headers, case.body)).encode()))
    if dice.random() < 0.8:
        aim(case, dice)
    spare_the_demo(case)
    stay_signed_in(case, kwargs)
    if case.path.endswith("@changes"):
        replay_the_feed(case)
    if case.path.endswith("@file") and case.media_type:
        case.media_type = "application/octet-stream"  # or it would expect to parse the bytes that it gets back


def aim(case, dice):
    targets = next((targets for part, targets in TARGETS.items() if part in case.path), {})
    for name, values in targets.items():
        if name in case.path_parameters:
            case.path_parameters[name] = dice.choice(values)
    case.headers.pop("If-Match", None)


def spare_the_demo(case):
    """What would take an object away does everything but commit."""
    removes = case.operation.method.upper() == "DELETE" and "{name}" not in case.path
    if removes or case.path.endswith(("@move", "/undo")):
        case.query["dry_run"] = "true"


def stay_signed_in(case, kwargs):
    if case.path == "/@logout":
        kwargs["auth"] = ("admin", os.environ["OBJSERVER_ADMIN_PASSWORD"])
    if case.method != "GET" and case.path_parameters.get("name") == "admin":
        case.path_parameters["name"] = "trial"


def replay_the_feed(case):
    """A feed that starts from now has no event to check."""
    case.headers.pop("Last-Event-ID", None)
    case.query["after"] = "0"
