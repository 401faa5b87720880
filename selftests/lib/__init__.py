# SPDX-License-Identifier: GPL-2.0
"""What the selftests share. It has no code in common with the module or its programs.

    ktap        the runner, assertions and waiting
    packet      address families, IP datagrams and their fragments
    objects     RSVP objects
    message     RSVP messages
    diagnostic  the objects and messages of RFC 2745
    flow        one sender's flow, and the usual messages about it
    samples     messages of every type, to mutate
    mutate      seeded changes to them
    rig         one router among scripted neighbours
    relay       the neighbours of a transit router
    decider     the agent's part, played by the test
    churn       traffic from two processors, while a case breaks things
    owner       an ordinary user in a user namespace
    topology    networks of nodes
    node        one namespace: interfaces, routes, sending, programs
    capture     what a node receives
    module      the module's settings, counters and state
    netlink     netlink sockets and attributes
    pcap        capture files, and what tshark reads in them
    wireshark   what our plug-in reads in them
    rserpool    rserpool-msg, and tshark's reading of the same messages

A test looks like this:

    @ktap.each_family
    def path_is_relayed(fam: Family) -> None:
        net = chain("s r d").reset(r="transit")
        s, r, d = net.nodes
        flow = Flow.udp(s.to(r).addr(fam), d.to(r).addr(fam))
        wire = d.to(r).capture()
        with r.counts(path_new=1, tx_path=1):
            s.send(flow.downstream(flow.path(flow.src)))
        ktap.eq(wire.recv(PATH).message.one(RSVP_HOP).body[:fam.size], pack(r.to(d).addr(fam)))

    ktap.main()
"""
