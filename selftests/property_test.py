#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
# kernels: default
"""What must hold for any objects, path and MTU, tried on seeded random ones."""

from dataclasses import replace

from lib import ktap
from lib import objects as o
from lib.diagnostic import ROUTE_TOO_BIG, TOO_BIG, Query, select
from lib.flow import Flow
from lib.message import PATH, PATH_TEAR, RESV_CONF, Obj
from lib.mutate import Mutator
from lib.packet import Packet
from lib.rig import LIH, Rig
from lib.topology import chain

# RFC 2205 3.10. No class from 128 up that the module reads lies in either range.
CARRIED, DROPPED = range(233, 256), range(135, 192)


def unknown(dice, classes, words):
    return Obj(dice.choice(classes), dice.randrange(256), dice.randbytes(4 * dice.randrange(words)))


def strewn(dice, message):
    """With unknown objects anywhere, at times more than a link's MTU of them."""
    objects = list(message.objects)
    for _ in range(dice.randint(1, 6)):
        obj = unknown(dice, dice.choice((CARRIED, CARRIED, DROPPED)), dice.choice((2, 8, 300)))
        objects.insert(dice.randint(0, len(objects)), obj)
    return replace(message, objects=objects)


@ktap.each_family
def opaque_objects_survive(fam):
    dice, rig = Mutator(fam.name), Rig(fam, "transit")
    rig.r.module.set(labels="pass")

    def relayed(message, neighbour, wire):
        sent = strewn(dice, message)
        if sent.type in (PATH, PATH_TEAR, RESV_CONF):
            rig.send_path(sent)
        else:
            rig.tell(neighbour, sent)
        got = wire.recv(sent.type).message
        ktap.eq([obj for obj in got.objects if obj.cls >= DROPPED.start],
                [obj for obj in sent.objects if obj.cls in CARRIED], f"of type {sent.type}")
        return got

    up, down = (rig.down, rig.upstream), (rig.up, rig.downstream)
    for number in dice.rounds(8):
        rig.flow = flow = dice.choice((Flow.udp, Flow.lsp))(rig.flow.src, rig.flow.dst, number + 1)
        lih = o.parse_hop(relayed(rig.path(), *down).one(o.RSVP_HOP))[1]
        relayed(flow.path_err(o.error_spec(rig.nhop, 1)), *up)
        style = dice.choice((o.FF, o.SE))
        relayed(flow.resv(rig.nhop, lih=lih, style=style), *up)
        relayed(flow.resv_err(rig.phop, o.error_spec(rig.phop, 1), style=style), *down)
        relayed(flow.resv_conf(rig.phop, flow.dst, style), *down)
        relayed(rig.query().message(), *up)
        relayed(flow.resv_tear(rig.nhop, lih, style), *up)
        relayed(flow.path_tear(rig.phop, LIH), *down)


def check_reply(fam, query, datagrams, hops, reported):
    """The fragments fit together, hold each hop once and in order, and keep to the Path MTU."""
    pieces = sorted((Query.parse(each.message) for each in datagrams), key=lambda q: q.offset)
    ktap.eq([piece.more for piece in pieces], [True] * (len(pieces) - 1) + [False], f"MF, {query}")
    responses = []
    for piece in pieces:
        ktap.eq(piece.offset, sum(each.obj().size for each in responses), f"offset, {query}")
        ktap.check(fam.header + 8 + piece.message().size <= query.mtu or len(piece.responses) == 1,
                   f"{len(piece.responses)} responses in more than the MTU, {query}")
        responses += piece.responses
    ktap.eq([(each.outgoing, each.objects, each.error & ~(TOO_BIG | ROUTE_TOO_BIG))
             for each in responses], [(addr, [reported], 0) for addr in hops], str(query))
    ktap.eq(pieces[-1].hop_count, len(hops), "RSVP-hop-count")
    return len(pieces)


@ktap.each_family
def fragments_reassemble(fam):
    """Any of five routers may be a plain one; the links, the responses and the MTU vary."""
    dice, net, counts = Mutator(fam.name), chain("s r1 r2 r3 r4 r5 d"), set()
    s, *routers, d = net.nodes
    for _ in dice.rounds(6):
        with ktap.scope():
            relays = [node for node in routers if not dice.one_in(4)]
            net.reset(s="observe", **{node.name: "transit" for node in relays})
            for near, far in dice.sample(list(zip(net.nodes, net.nodes[1:])), 2):
                near.to(far).set_mtu(dice.randint(1280, 1500))
            flow = Flow.udp(s.interfaces[0].addr(fam), d.interfaces[0].addr(fam))
            reported = unknown(dice, CARRIED, dice.choice((4, 60, 200)))
            wire, client = d.interfaces[0].capture(), d.listen(fam)
            s.send(flow.downstream(flow.path(flow.src).plus(reported)), mtu=1280)
            wire.recv(PATH)
            hops = [node.interfaces[-1].addr(fam) for node in (*relays[::-1], s)]
            for _ in range(8):
                query = Query(flow.session, o.hop(flow.dst), hops[0], flow.sender, flow.dst,
                              client.port, max_hops=dice.choice((0, 0, dice.randint(1, 7))),
                              mtu=dice.randint(100, dice.choice((600, 1280))),
                              select=select((reported.cls, 0)), route=dice.choice((None, [])))
                d.send(Packet.of(flow.dst, hops[0], query.message()))
                counts.add(check_reply(fam, query, client.drain(), hops[:query.max_hops or None],
                                       reported))
    ktap.check(min(counts) == 1 and max(counts) > 3, f"replies came only in {counts} fragments")


ktap.main()
