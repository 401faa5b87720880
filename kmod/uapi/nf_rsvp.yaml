# SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note
---
name: nf_rsvp
protocol: genetlink-legacy
uapi-header: nf_rsvp.h
version: 1
c-family-name: rsvp-family-name
c-version-name: rsvp-family-version

doc: >-
  The settings, state and counters of the netfilter RSVP module, for the network namespace of the
  socket. An address is 4 or 16 bytes. An RSVP message is as it is on the wire.

definitions:
  - name: requesters-max
    type: const
    name-prefix: rsvp-
    value: 2000
    doc: Prefixes in the list of requesters.
  - name: interfaces-max
    type: const
    name-prefix: rsvp-
    value: 1024
    doc: Names in one list of interfaces.
  - name: alarm-spec-max
    type: const
    name-prefix: rsvp-
    value: 512
    doc: Bytes of a local ALARM_SPEC.
  - name: report-tlvs-max
    type: const
    name-prefix: rsvp-
    value: 128
    doc: Bytes of report-tlvs.
  - name: answer-ms
    type: const
    name-prefix: rsvp-
    value: 3000
    doc: How long a message is held for the agent.
  - name: keys-max
    type: const
    name-prefix: rsvp-
    value: 1024
    doc: Keys in a namespace.
  - name: secret-max
    type: const
    name-prefix: rsvp-
    value: 256
    doc: Bytes of a key's secret.
  - name: window-max
    type: const
    name-prefix: rsvp-
    value: 64
    doc: Sequence numbers kept for each sender.
  - name: mode
    type: enum
    enum-name: rsvp-mode
    name-prefix: rsvp-mode-
    entries:
      - name: "off"
        doc: No hooks and no state.
      - name: observe
        doc: Learn state and answer diagnostics; change no other RSVP.
      - name: transit
        doc: Also be the RSVP hop for unicast sessions.
  - name: labels
    type: enum
    enum-name: rsvp-labels
    name-prefix: rsvp-labels-
    entries:
      - name: swap
        doc: An LSP's labels come from the agent.
      - name: pass
        doc: Labels are relayed as they come.
  - name: origin
    type: enum
    enum-name: rsvp-origin
    name-prefix: rsvp-origin-
    entries:
      - name: observed
        doc: Received, and left to IP or to a local program.
      - name: sent
        doc: Sent by a program on this host.
      - name: relayed
        doc: Received, and relayed by the module.
      - name: local
        doc: Installed by originate; it never expires.
  - name: event
    type: enum
    enum-name: rsvp-event
    name-prefix: rsvp-event-
    entries:
      - name: state-new
        doc: A Path or Resv entered the table.
      - name: state-changed
        doc: Its message, its way out or its local alarms changed.
      - name: state-gone
        doc: It left the table.
      - name: flushed
        doc: The mode has changed, and the table is empty.
      - name: config
        doc: The settings have been replaced.
      - name: query-answered
        doc: This node responded to a DREQ.
      - name: query-refused
        doc: A DREQ or DREP was dropped.
      - name: error-seen
        doc: A PathErr, ResvErr or Notify was seen.
      - name: error-sent
        doc: The module originated one.
      - name: malformed
        doc: A message was malformed.
      - name: neighbour-up
        doc: Hellos show a new neighbour.
      - name: neighbour-lost
        doc: A neighbour's Hellos have stopped.
      - name: neighbour-restarted
        doc: Hellos show that a neighbour has restarted.
      - name: unauthentic
        doc: A message was dropped for its INTEGRITY, or for having none.
      - name: last-key-expired
        doc: A key is used after its end, as no other lives.
  - name: question
    type: enum
    enum-name: rsvp-question
    name-prefix: rsvp-question-
    entries:
      - name: admit
        doc: May this new or changed Path go on, and which way?
      - name: reserve
        doc: May this new or changed reservation go upstream, and with which label?
      - name: repair
        doc: Is this PathErr to be repaired here, or relayed?
      - name: failed
        doc: An error has reached its end here. It takes no answer.
  - name: owner
    type: enum
    enum-name: rsvp-owner
    name-prefix: rsvp-owner-
    entries:
      - name: operator
        doc: Raised by a person or a script.
      - name: agent
        doc: Raised by the agent.
  - name: algorithm
    type: enum
    enum-name: rsvp-algorithm
    name-prefix: rsvp-algorithm-
    entries:
      - name: hmac-md5
        doc: A digest of 16 bytes.
      - name: hmac-sha-256
        doc: A digest of 32 bytes.
  - name: direction
    type: enum
    enum-name: rsvp-direction
    name-prefix: rsvp-direction-
    entries:
      - name: both
        doc: Sign and verify.
      - name: send
        doc: Only sign.
      - name: receive
        doc: Only verify.
  - name: handshake
    type: enum
    enum-name: rsvp-handshake
    name-prefix: rsvp-handshake-
    entries:
      - name: "on"
        doc: Challenge a new sender that offers to answer.
      - name: "off"
        doc: Never challenge.
      - name: required
        doc: Also drop what comes from a sender that does not offer to.

attribute-sets:
  - name: config
    name-prefix: rsvp-a-config-
    attributes:
      - name: mode
        type: u32
        enum: mode
        doc: What the module does. A change of mode empties the table.
      - name: labels
        type: u32
        enum: labels
        doc: Where a transit LSP's labels come from.
      - name: rate-limit
        type: u32
        doc: Diagnostic Requests and Replies handled in a second; 0 is no limit.
      - name: strict
        type: u8
        checks:
          max: 1
        doc: In transit, drop a message whose USER_ERROR_SPEC is out of place or missing.
      - name: k
        type: u8
        checks:
          min: 1
        doc: RSVP's K. State outlives K - 1 lost refreshes in a row.
      - name: max-sessions
        type: u32
        checks:
          min: 1
        doc: Sessions in the table, beyond which new ones are refused.
      - name: max-bytes
        type: u64
        checks:
          min: 1
        doc: Memory in the table, beyond which new state is refused.
      - name: version
        type: string
        doc: The module's version; read-only.
      - name: pad
        type: pad
      - name: diagnostics
        type: u8
        checks:
          max: 1
        doc: Whether this node takes part in diagnostics.
      - name: requesters
        type: nest
        nested-attributes: list
        doc: Prefixes of the requesters that are allowed; empty allows all.
      - name: requester-share
        type: u8
        checks:
          min: 1
          max: 100
        doc: The percentage of the rate limit that one requester may use.
      - name: withhold
        type: binary
        checks:
          max-len: 256
        doc: The numbers of the classes that are kept out of replies, a byte each.
      - name: interfaces
        type: nest
        nested-attributes: list
        doc: Names of the interfaces that take part; empty is all.
      - name: hide-alarms
        type: nest
        nested-attributes: list
        doc: Names of the interfaces by which class 198 does not leave.
      - name: hide-user-errors
        type: nest
        nested-attributes: list
        doc: The same for class 194.
      - name: local-alarms
        type: u8
        checks:
          max: 1
        doc: Whether local alarms are sent.
      - name: obey-admin-status
        type: u8
        checks:
          max: 1
        doc: Whether the I and A bits of ADMIN_STATUS withdraw local alarms.
      - name: hello-interval
        type: u32
        doc: Milliseconds between Hellos, 10 to 60000; at 0 they are only answered.
      - name: report-tlvs
        type: binary
        doc: At most 128 bytes of IF_ID TLVs, added to this node's crankback reports.
      - name: hide-crankback
        type: nest
        nested-attributes: list
        doc: Names of the interfaces by which errors leave with this node's address and no TLVs.
      - name: aggregate-crankback
        type: nest
        nested-attributes: list
        doc: The same, but area and AS TLVs stay.
      - name: agent
        type: u8
        doc: 1 while an agent is attached; read-only.
      - name: interface-share
        type: u8
        checks:
          min: 1
          max: 100
        doc: The percentage of the table's caps that busy interfaces may fill.
  - name: list
    name-prefix: rsvp-a-list-
    attributes:
      - name: name
        type: string
        multi-attr: true
        checks:
          max-len: 15
        doc: An interface, which need not exist yet.
      - name: prefix
        type: nest
        nested-attributes: prefix
        multi-attr: true
        doc: An address prefix.
  - name: prefix
    name-prefix: rsvp-a-prefix-
    attributes:
      - name: addr
        type: binary
        doc: An address, zero beyond the length.
      - name: len
        type: u8
        checks:
          max: 128
        doc: The length in bits.
  - name: state
    name-prefix: rsvp-a-state-
    attributes:
      - name: session-id
        type: u32
        doc: The same in all entries of one session.
      - name: vrf
        type: u32
        doc: The ifindex of the VRF; absent in the default VRF.
      - name: message
        type: binary
        doc: The Path or Resv, without hop-local objects or checksum; or an event's message.
      - name: origin
        type: u32
        enum: origin
        doc: How it came to be in the table.
      - name: ifindex
        type: u32
        doc: Where it arrived; absent if this host sent it.
      - name: age-ms
        type: u64
        doc: Since it was first seen.
      - name: expires-ms
        type: u32
        doc: Until it expires, unless it is refreshed.
      - name: non-rsvp-hops
        type: u8
        doc: Of a Path, its Send_TTL less its IP TTL.
      - name: out-ifindex
        type: u32
        doc: Of a Path, where it leaves, if that is known.
      - name: out-addr
        type: binary
        doc: Of a Path, our RSVP_HOP address where it leaves, if that is known.
      - name: next-hop
        type: binary
        doc: Of a relayed Path, the address that it is routed towards.
      - name: pad
        type: pad
      - name: id
        type: u64
        doc: This state's for as long as it lives, changed or not.
      - name: alarms
        type: binary
        doc: Of a Path, the local ALARM_SPECs that it carries.
      - name: event
        type: u32
        enum: event
        doc: What happened.
      - name: seq
        type: u32
        doc: One more than in the namespace's last event.
      - name: reason
        type: string
        doc: The name of the counter for what happened.
      - name: peer
        type: binary
        doc: The IP source, or the destination of what was sent.
      - name: r-error
        type: u8
        doc: The R-error in this node's response.
      - name: question
        type: u32
        enum: question
        doc: What the agent is asked.
      - name: token
        type: u32
        doc: To be returned in the answer.
      - name: error
        type: binary
        doc: The PathErr or ResvErr that a question is about.
      - name: ends-here
        type: flag
        doc: This node is the Path's receiver or egress.
      - name: admitted
        type: flag
        doc: An agent admitted the Path.
      - name: swaps
        type: flag
        doc: The Path's label is swapped here.
      - name: neighbour
        type: binary
        doc: The first router that the Path goes to.
      - name: route
        type: binary
        doc: The route that an agent gave the Path.
      - name: in-label
        type: u32
        doc: The label that goes upstream, once answered.
      - name: flowspec
        type: binary
        doc: The FLOWSPEC of the Path's reservation, merged over all next hops.
      - name: style
        type: u8
        doc: The low five bits of that reservation's option vector.
      - name: resv-hop
        type: binary
        doc: The next hop that reserved first.
      - name: out-label
        type: u32
        doc: That hop's generic label, if it sent one.
  - name: lsp
    name-prefix: rsvp-a-lsp-
    attributes:
      - name: session
        type: binary
        doc: A SESSION object.
      - name: sender
        type: binary
        doc: A SENDER_TEMPLATE object.
      - name: vrf
        type: u32
        doc: The ifindex of the VRF; absent in the default VRF.
      - name: ifindex
        type: u32
        checks:
          min: 1
        doc: For an alarm on every LSP that comes or goes by this interface.
      - name: cause
        type: u16
        doc: Tells an alarm from others on the same target.
      - name: alarm-ipv4
        type: binary
        checks:
          min-len: 4
          max-len: 512
        doc: The ALARM_SPEC for IPv4 sessions, and for IPv6 ones if there is no other.
      - name: alarm-ipv6
        type: binary
        checks:
          min-len: 4
          max-len: 512
        doc: The ALARM_SPEC for IPv6 sessions, and for IPv4 ones if there is no other.
      - name: owner
        type: u32
        enum: owner
        doc: Who raised the alarm; only kept and reported.
      - name: type
        type: u8
        doc: PathErr, ResvErr or Notify for an error; Path or Resv for withdraw.
      - name: error-code
        type: u8
        doc: For the ERROR_SPEC.
      - name: error-value
        type: u16
        doc: For the ERROR_SPEC.
      - name: objects
        type: binary
        checks:
          min-len: 4
          max-len: 16384
        doc: Objects to follow the ERROR_SPEC, of class 14, 20, or 128 and above.
      - name: to
        type: binary
        doc: Where a Notify goes, if not to the address in the NOTIFY_REQUEST.
      - name: error-flags
        type: u8
        doc: For the ERROR_SPEC; Path_State_Removed also tears the LSP down from here.
      - name: tlvs
        type: binary
        doc: IF_ID TLVs to add to a crankback report.
      - name: error-spec
        type: binary
        doc: A whole ERROR_SPEC, in place of the code, value, flags and TLVs.
      - name: question
        type: u32
        doc: As asked.
      - name: token
        type: u32
        doc: As asked.
      - name: label
        type: u32
        doc: The label for upstream, of 20 bits.
      - name: route
        type: binary
        doc: >-
          An EXPLICIT_ROUTE that starts at the next hop, an EXCLUDE_ROUTE, or one then the other;
          sent in place of those received until the received EXPLICIT_ROUTE changes. Empty, it
          undoes an earlier one.
      - name: message
        type: binary
        doc: >-
          A Path from one of this node's addresses, or a Resv for the sender named, whose Path ends
          here.
  - name: attach
    name-prefix: rsvp-a-attach-
    attributes:
      - name: admit-all
        type: flag
        doc: Also ask about every other Path in transit.
      - name: receiver
        type: flag
        doc: Also ask about plain sessions that end here.
      - name: border
        type: flag
        doc: This node repairs under boundary re-routing.
  - name: key
    name-prefix: rsvp-a-key-
    attributes:
      - name: id
        type: u64
        doc: The Key Identifier, of 48 bits.
      - name: dev
        type: string
        doc: An interface, which need not exist yet.
      - name: peer
        type: binary
        doc: A neighbour's address. A key has this, dev or both.
      - name: algorithm
        type: u32
        enum: algorithm
        doc: Required with a secret.
      - name: secret
        type: binary
        checks:
          min-len: 1
          max-len: 256
        doc: Write-only.
      - name: direction
        type: u32
        enum: direction
        doc: What the key is used for.
      - name: start
        type: u64
        doc: The start of its life, in seconds since 1970.
      - name: end
        type: u64
        doc: The end of its life; 0 is never.
      - name: window
        type: u8
        checks:
          min: 1
          max: 64
        doc: The sequence numbers kept for each sender.
      - name: handshake
        type: u32
        enum: handshake
        doc: Whether senders are challenged.
      - name: owner
        type: u32
        enum: owner
        doc: Who added the key; only kept and reported.
      - name: senders
        type: u32
        doc: Addresses that have used the key; read-only.
      - name: pad
        type: pad
  - name: stats
    name-prefix: rsvp-a-stats-
    attributes:
      - name: counter
        type: nest
        nested-attributes: counter
        multi-attr: true
        doc: One for each counter, in no fixed order.
      - name: sessions
        type: u32
        doc: Sessions in the table.
      - name: paths
        type: u32
        doc: Paths in the table.
      - name: resvs
        type: u32
        doc: Resvs in the table.
      - name: bytes
        type: u64
        doc: Memory that the table holds.
      - name: pad
        type: pad
  - name: counter
    name-prefix: rsvp-a-counter-
    attributes:
      - name: name
        type: string
        doc: As in counters.h.
      - name: value
        type: u64
        doc: The sum over all CPUs.
      - name: pad
        type: pad

operations:
  name-prefix: rsvp-cmd-
  list:
    - name: config-get
      doc: Read the settings.
      attribute-set: config
      do:
        reply:
          attributes: [mode, labels, rate-limit, strict, k, max-sessions, max-bytes, version,
                       diagnostics, requesters, requester-share, withhold, interfaces, hide-alarms,
                       hide-user-errors, local-alarms, obey-admin-status, hello-interval,
                       report-tlvs, hide-crankback, aggregate-crankback, agent, interface-share]
    - name: config-set
      doc: Change the settings that the request names, all of them or none.
      attribute-set: config
      flags: [uns-admin-perm]
      do:
        request:
          attributes: [mode, labels, rate-limit, strict, k, max-sessions, max-bytes, diagnostics,
                       requesters, requester-share, withhold, interfaces, hide-alarms,
                       hide-user-errors, local-alarms, obey-admin-status, hello-interval,
                       report-tlvs, hide-crankback, aggregate-crankback, interface-share]
    - name: state-get
      doc: >-
        Dump the table, with one reply for each Path or Resv. A session's entries come together:
        its Paths, then its Resvs.
      attribute-set: state
      flags: [uns-admin-perm]
      dump:
        reply:
          attributes: [session-id, vrf, message, origin, ifindex, age-ms, expires-ms,
                       non-rsvp-hops, out-ifindex, out-addr, next-hop, id, alarms, question, token,
                       ends-here, admitted, swaps, neighbour, route, in-label, flowspec, style,
                       resv-hop, out-label]
    - name: stats-get
      doc: Read the counters and the size of the table.
      attribute-set: stats
      do:
        reply:
          attributes: [counter, sessions, paths, resvs, bytes]
    - name: event
      doc: Something happened. A refresh makes no event.
      attribute-set: state
      mcgrp: events
      event:
        attributes: [event, seq, reason, peer, r-error, session-id, vrf, message, origin, ifindex,
                     age-ms, expires-ms, non-rsvp-hops, out-ifindex, out-addr, next-hop, id,
                     alarms, question, token, ends-here, admitted, swaps, neighbour, route,
                     in-label, flowspec, style, resv-hop, out-label]
    - name: alarm-set
      doc: Raise or replace a local alarm, on one LSP or on an interface.
      attribute-set: lsp
      flags: [uns-admin-perm]
      do:
        request:
          attributes: [session, sender, vrf, ifindex, cause, alarm-ipv4, alarm-ipv6, owner]
    - name: alarm-del
      doc: Clear a local alarm; with no cause, all on the target.
      attribute-set: lsp
      flags: [uns-admin-perm]
      do:
        request:
          attributes: [session, sender, vrf, ifindex, cause]
    - name: alarm-get
      doc: Dump the local alarms.
      attribute-set: lsp
      flags: [uns-admin-perm]
      dump:
        reply:
          attributes: [session, sender, vrf, ifindex, cause, alarm-ipv4, alarm-ipv6, owner]
    - name: error-send
      doc: Originate a PathErr, ResvErr or Notify.
      attribute-set: lsp
      flags: [uns-admin-perm]
      do:
        request:
          attributes: [session, sender, vrf, type, error-code, error-value, error-flags, tlvs,
                       error-spec, objects, to]
    - name: attach
      doc: Have the questions sent to this socket until it is closed.
      attribute-set: attach
      flags: [uns-admin-perm]
      do:
        request:
          attributes: [admit-all, receiver, border]
    - name: question
      doc: A question about a Path, sent only to the attached socket.
      attribute-set: state
      event:
        attributes: [error, reason, session-id, vrf, message, origin, ifindex, age-ms, expires-ms,
                     non-rsvp-hops, out-ifindex, out-addr, next-hop, id, alarms, question, token,
                     ends-here, admitted, swaps, neighbour, route, in-label, flowspec, style,
                     resv-hop, out-label]
    - name: answer
      doc: Accept what a question asks, or refuse it with an error.
      attribute-set: lsp
      flags: [uns-admin-perm]
      do:
        request:
          attributes: [session, sender, vrf, question, token, label, route, error-code,
                       error-value, error-flags, tlvs, error-spec, objects]
    - name: reroute
      doc: Tear a relayed Path's branch down, and take another route.
      attribute-set: lsp
      flags: [uns-admin-perm]
      do:
        request:
          attributes: [session, sender, vrf, route]
    - name: originate
      doc: Send a Path or Resv now, and refresh it from then on.
      attribute-set: lsp
      flags: [uns-admin-perm]
      do:
        request:
          attributes: [session, sender, vrf, message]
    - name: withdraw
      doc: Tear down a Path or Resv that was originated.
      attribute-set: lsp
      flags: [uns-admin-perm]
      do:
        request:
          attributes: [session, sender, vrf, type]
    - name: neighbour-get
      doc: Dump the neighbours that Hellos show.
      attribute-set: state
      flags: [uns-admin-perm]
      dump:
        reply:
          attributes: [peer, ifindex, vrf, event, age-ms]
    - name: key-set
      doc: Add a key, in place of any with its id, dev and peer that shares a direction with it.
      attribute-set: key
      flags: [uns-admin-perm]
      do:
        request:
          attributes: [id, dev, peer, algorithm, secret, direction, start, end, window, handshake,
                       owner]
    - name: key-del
      doc: Remove the keys that such a key would replace.
      attribute-set: key
      flags: [uns-admin-perm]
      do:
        request:
          attributes: [id, dev, peer, direction]
    - name: key-get
      doc: Dump the keys, without their secrets.
      attribute-set: key
      flags: [uns-admin-perm]
      dump:
        reply:
          attributes: [id, dev, peer, algorithm, direction, start, end, window, handshake, owner,
                       senders]

mcast-groups:
  list:
    - name: events
