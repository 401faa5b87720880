#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""LSPs between agents, shown by the traffic that they carry."""
# kernels: default 6.12 (sanitizer)

import signal

from lib import ktap
from lib import objects as o
from lib.agent import METRICS
from lib.message import PATH, RESV, Obj
from lib.mpls import Lab, Labels, Route, reserved, routes, target
from lib.packet import IPV4, Family


@ktap.each_family
def ping_crosses_three_routers(fam: Family) -> None:
    lab = Lab(fam, e="[egress]\nlabel = allocate")
    ktap.check(not lab.is_steered(), "the target is reachable without an LSP")
    lab.signal()
    wires = [Labels(lab.net[name].to(lab.net[before])) for before, name in zip("abcd", "bcde")]
    lab.a.run("ping", "-c", "1", "-W", "15", target(fam))
    ktap.eq([wire.drain() for wire in wires], [[2000], [3000], [4000], [5000]], "labels")
    ktap.eq(routes(lab.c), {3000: Route(4000, lab.hop("c", "d"))})
    (shown,) = lab.c.rsvpctl("lsp", "show")
    ktap.eq([shown[key] for key in ("name", "role", "state", "in", "out")],
            ["one", "transit", "up", {"dev": "to-b", "hop": lab.hop("c", "b"), "label": 3000},
             {"dev": "to-d", "hop": lab.hop("c", "d"), "label": 4000}])

    lab.reload("a")
    lab.await_no_routes("bcde")
    ktap.wait_for(lambda: not lab.is_steered(), "the steering route to go")


@ktap.each_family
def null_labels(fam: Family) -> None:
    lab = Lab(fam)
    lab.signal()
    last = Labels(lab.e.to(lab.d))
    lab.expect_delivery()
    ktap.eq((routes(lab.d), last.drain()), ({4000: Route(None, lab.hop("d", "e"))}, []))

    null = fam.pick(0, 2)
    with lab.traffic():
        lab.reload("e", "[egress]\nlabel = explicit-null")
        ktap.wait_for(lambda: routes(lab.d) == {4000: Route(null, lab.hop("d", "e"))},
                      "the changed label, under the same incoming one")
    ktap.eq(set(last.drain()), {null})


@ktap.each_family
def make_before_break(fam: Family) -> None:
    """The old and the new LSP fit b's and d's links only if they are counted once."""
    lab = Lab(fam, "b c d e x", a="[interface to-b]\nbandwidth = 10M",
              d="[interface to-e]\nbandwidth = 10M", c="[interface to-d]\nbandwidth = 6M")
    agent = lab.signal(bandwidth="6M")
    with lab.traffic():
        lab.reload("a", lab.lsp("abxde", bandwidth="8M"))
        agent.expect("lsp_up", sender=f"{lab.a.router_id(fam)}/2")
        lab.await_no_routes("c")
    ktap.eq(list(routes(lab.x)), [6000])
    ktap.eq((reserved(lab.d), reserved(lab.c)), ({"to-e": 8_000_000}, {}))

    with lab.traffic():
        lab.reload("a", lab.lsp("abxde", bandwidth="11M"))
        agent.expect("lsp_failed", code=1, value=2)


@ktap.each_family
def preemption(fam: Family) -> None:
    lab = Lab(fam, c="[interface to-d]\nbandwidth = 10M")
    agent = lab.signal(bandwidth="6M", setup_priority=5, retry="10min")
    lab.reload("b", lab.lsp("bcde", name="equal", steer=False, bandwidth="6M", setup_priority=5))
    lab.agents["b"].expect("lsp_failed", code=1, value=2)
    lab.expect_delivery()

    lab.reload("b", lab.lsp("bcde", name="vip", steer=False, bandwidth="6M", setup_priority=4))
    lab.agents["b"].expect("lsp_up", name="vip")
    agent.expect("path_down")
    (shown,) = lab.a.rsvpctl("lsp", "show")
    words = f"Policy control failure: Flow was preempted (2/5) at {lab.hop('b', 'c')}"
    ktap.eq((shown["state"], shown["last_error"]["text"]), ("down", words))
    ktap.check(words in lab.a.run("rsvpctl", "lsp", "show").stdout, "the error in words")
    ktap.wait_for(lambda: not lab.is_steered(), "the steering route to go")
    ktap.eq(lab.c.rsvpctl("bandwidth", "show")[0]["reserved_by_priority_bps"],
            [0, 0, 0, 0, 6_000_000, 0, 0, 0])
    ktap.wait_for(lambda: len(routes(lab.d)) == 1, "the preempted LSP's route to go")


@ktap.each_family
def agents_restart_under_traffic(fam: Family) -> None:
    lab = Lab(fam, e="[egress]\nlabel = allocate")
    lab.signal(bandwidth="2M")
    before = {name: routes(lab.net[name]) for name in "bcde"}
    with lab.traffic():
        for name in "abce":
            lab.agents[name].kill()
        lab.agents["d"].stop()
        ktap.eq(lab.c.rsvpctl("lsp", "show")[0]["state"], "up", "with no agent")
        lab.c.ip(f"route add {target(fam)} dev to-d proto 46")
        lab.c.run("ip", "-f", "mpls", "-batch", "-",
                  stdin="route add 77 dev lo proto 46\nroute add 3001 dev lo proto static\n")
        ktap.defer(lambda: lab.c.run("ip", "-f", "mpls", "route", "del", "3001"))
        for name in "bde":
            lab.start(name)
        lab.start("c").expect("lsps_read", lsps=1, stale_routes=2)
        agent = lab.start("a", lab.lsp(bandwidth="2M"))
    ktap.eq(lab.c.run("ip", fam.pick("-4", "-6"), "route", "show", "proto", "46").stdout, "")
    before["c"][3001] = Route(None, None, 4)
    ktap.eq({name: routes(lab.net[name]) for name in "bcde"}, before)
    ktap.eq(reserved(lab.c), {"to-d": 2_000_000})
    ktap.eq([(each["sender"], each["attempts"]) for each in lab.a.rsvpctl("lsp", "show")],
            [(f"{lab.a.router_id(fam)}/1", 0)], "the adopted LSP")

    lab.reload("a", lab.lsp(bandwidth="2M") + lab.lsp(name="two", tunnel=2, steer=False))
    agent.expect("lsp_up", name="two")
    ktap.eq(sorted(routes(lab.c)), [3000, 3001, 3002], "labels that are in use are passed over")
    agent.kill()
    lab.start("a")
    lab.await_no_routes("bde")
    ktap.wait_for(lambda: not lab.is_steered(), "the steering route to go")


@ktap.each_family
def paths_are_tried_in_order(fam: Family) -> None:
    lab = Lab(fam, "b c d e x")
    lab.reload("c", "[interface to-d]\nbandwidth = 0")
    agent = lab.start("a", lab.lsp("abcde", "abxde", bandwidth="1M", revert="500ms"))
    agent.expect("lsp_failed", path=1, code=1, value=2)
    agent.expect("lsp_up", path=2)
    with lab.traffic():
        lab.reload("c")
        agent.expect("lsp_up", path=1)
        lab.await_no_routes("x")


@ktap.each_family
def egress_policy_and_retry(fam: Family) -> None:
    lab = Lab(fam)
    lab.reload("e", "[egress]\nfrom = 198.51.100.0/24")
    agent = lab.start("a", lab.lsp(retry="50ms", retry_max="200ms"))
    for lsp_id in (1, 2):
        agent.expect("lsp_failed", code=2, sender=f"{lab.a.router_id(fam)}/{lsp_id}")
    lab.reload("e", f"[egress]\nfrom = {lab.a.router_id(fam)}")
    agent.expect("lsp_up")
    lab.expect_delivery()


@ktap.each_family
def objects_of_both_ends(fam: Family) -> None:
    lab = Lab(fam)
    down, up = lab.b.to(lab.a).capture(), lab.a.to(lab.b).capture()
    lab.signal(bandwidth="1M", setup_priority=3, hold_priority=0, reroute="segment", notify="on",
               admin_status="reflect, testing", record="labels")
    path, resv, sender = down.recv(PATH).message, up.recv(RESV).message, lab.a.router_id(fam)
    ktap.eq(path.without(o.RSVP_HOP).objects, [
        o.lsp_session(lab.e.router_id(fam), 1, sender), o.time_values(),
        o.explicit_route(*map(lab.hop, "abcd", "bcde")), o.label_request(fam.ethertype),
        o.session_attribute(b"one", 3, 0, 0x06), Obj(197, 1, bytes.fromhex("0001000820000000")),
        o.notify_request(sender), o.admin_status(0x80000004), o.lsp_template(sender),
        o.tspec(125000, 1500, min_unit=20), o.record_route(lab.hop("b", "a"))])
    ktap.eq([resv.one(cls) for cls in (o.ADMIN_STATUS, o.STYLE, o.FLOWSPEC, o.LABEL)],
            [o.admin_status(4), o.style(o.SE), o.flowspec(125000, 1500, min_unit=20),
             o.label(2000)])
    ktap.eq(resv.one(o.RECORD_ROUTE), o.record_route(*(
        each for before, name, label in zip("abcd", "bcde", (2000, 3000, 4000, 3))
        for each in (lab.hop(before, name), o.label_subobject(label)))))


@ktap.each_family
def plain_sender_and_receiver(fam: Family) -> None:
    lab = Lab(fam, c="[interface to-d]\nbandwidth = 1M")
    session = f"session = {lab.e.router_id(fam)}/udp/5004\n"
    agent = lab.start("a", f"[sender s]\n{session}sender = {lab.a.router_id(fam)}/4000\n"
                           "bandwidth = 64k\nrefresh = 1s")
    lab.agents["d"].expect("path_up")
    lab.reload("e", f"[receiver r]\n{session}")
    agent.expect("lsp_up", name="s")
    ktap.eq((reserved(lab.c), routes(lab.c)), ({"to-d": 64_000}, {}))

    lab.reload("e", f"[receiver r]\n{session}bandwidth = 2M")
    ktap.eq(lab.agents["e"].expect("error_seen")["error"]["code"], 1)
    ktap.eq(lab.e.rsvpctl("lsp", "show")[0]["last_error"]["value"], 2)
    lab.reload("e")
    lab.agents["d"].expect("resv_down")
    lab.reload("a")
    lab.agents["e"].expect("path_down")


@ktap.each_family
def lost_neighbour(fam: Family) -> None:
    hello = "hello-interval = 300ms"
    lab = Lab(fam, "b c d e x", b=hello, c=hello)
    agent = lab.signal("abcde", "abxde")
    lab.agents["b"].expect("neighbour_up", peer=lab.hop("b", "c"))
    lab.c.module.set(mode="off")
    lab.agents["b"].expect("neighbour_lost", peer=lab.hop("b", "c"))
    ktap.eq({each["address"]: each["state"] for each in lab.b.rsvpctl("neighbour", "show")}
            [lab.hop("b", "c")], "lost")
    agent.expect("lsp_up", path=2)
    lab.expect_delivery()
    lab.await_no_routes("c")


@ktap.each_family
def the_endpoint_itself_is_steered(fam: Family) -> None:
    """Traffic for the egress's address takes the LSP, and the Path to that address must not."""
    lab = Lab(fam)
    endpoint = lab.e.router_id(fam)
    section = lab.lsp(steer=False, refresh="200ms") + f"steer = {endpoint}\n"
    dynamic = "".join(line for line in section.splitlines(True) if not line.startswith("path"))
    agent = lab.start("a", dynamic)
    agent.expect("lsp_up")
    wire, labels = lab.b.to(lab.a).capture(), Labels(lab.b.to(lab.a))
    lab.reload("a", f"{dynamic}bandwidth = 1M")
    agent.expect("lsp_up")
    wire.recv(PATH)
    lab.a.run("ping", "-c", "1", "-W", "15", endpoint)
    ktap.eq(labels.drain(), [2001], "the labelled packets")


@ktap.case
def steering_is_checked_when_links_change() -> None:
    """Linux removes the IP routes of a link that is set down, and says nothing."""
    lab = Lab(IPV4)
    lab.signal()
    lab.a.ip(f"route del {target(IPV4)}", "link add spare type veth peer name other",
             "link del spare")
    ktap.wait_for(lab.is_steered, "the route to be put back")
    lab.expect_delivery()


@ktap.case
def changes_while_the_agent_is_away() -> None:
    lab = Lab(IPV4)
    lab.signal()
    lab.agents["d"].kill()
    lab.reload("e", "[egress]\nlabel = allocate")
    ktap.wait_for(lambda: lab.d.rsvpctl("lsp", "show")[0]["state"] == "waiting", "the question")
    with lab.traffic():
        lab.start("d")
    ktap.eq(routes(lab.d), {4000: Route(5000, lab.hop("d", "e"))})


@ktap.case
def many_lsps_and_their_metrics() -> None:
    lab = Lab(IPV4, "d e", d=METRICS)
    count = 300
    config = "".join(lab.lsp("cde", name=f"n{n}", tunnel=n, steer=False, bandwidth="8k")
                     for n in range(count))
    lab.agents["d"].process.send_signal(signal.SIGSTOP)
    lab.start("c", config)
    lab.agents["d"].process.send_signal(signal.SIGCONT)
    ktap.wait_for(lambda: len(routes(lab.d)) == count, "every route", 8 * ktap.TIMEOUT)
    samples = lab.agents["d"].samples()
    ktap.eq([samples[f"rsvp_{name}"] for name in
             ('lsps_up{role="transit"}', "labels_used", 'reserved_bytes_per_second{dev="to-e"}')],
            [count, count, 1000 * count])
    ktap.eq(len({each["name"] for each in lab.c.rsvpctl("lsp", "show") if each["attempts"]}), count)


ktap.main()
