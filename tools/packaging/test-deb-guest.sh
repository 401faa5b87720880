#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# What test-deb.sh runs in a booted Debian that has only the packages. The first network
# namespace is the transit router, so that the confined service does the most.
#
#   ingress 10.0.1.1 --- 10.0.1.2 service 10.0.2.1 --- 10.0.2.2 egress, 198.51.100.1
set -euo pipefail

readonly config=/etc/nf-rsvp/rsvp-agent.conf secret=/etc/nf-rsvp/link.key
readonly as_nobody=(setpriv --reuid=nobody --regid=nogroup --clear-groups)

fail() {
	echo "$*"
	exit 1
}

# expect STATUS PATTERN COMMAND...
expect() {
	local output status=0

	output=$("${@:3}" 2>&1) || status=$?
	if [ $status != "$1" ] || ! [[ $output =~ $2 ]]; then
		fail "'${*:3}' should exit with $1 and print /$2/, but gave $status: $output"
	fi
}

# await PATTERN COMMAND...
await() {
	local until=$((SECONDS + 180))

	until [[ $("${@:2}" 2>&1) =~ $1 ]]; do
		[ $SECONDS -lt $until ] || fail "'${*:2}' never printed /$1/: $("${@:2}" 2>&1)"
		sleep 1
	done
}

not_loaded() {
	[ ! -e "/sys/module/$1" ] || fail "$1 is loaded"
}

# policy DEV: a router that authenticates its neighbour on DEV.
policy() {
	printf '%s\n' '[policy]' 'mode = transit' '[key link]' 'id = 1' "dev = $1" \
		'algorithm = hmac-sha-256' "secret-file = $secret"
}

# attach NAMESPACE ITS_ADDRESS OUR_ADDRESS
attach() {
	ip netns add "$1"
	ip link add "$1" up type veth peer name eth0 netns "$1"
	ip address add "$3/24" dev "$1"
	printf '%s\n' 'link set lo up' 'link set eth0 up' "address add $2/24 dev eth0" \
		"route add default via $3" | ip -n "$1" -batch -
}

metrics() {
	exec 3<>/dev/tcp/127.0.0.1/9455
	printf 'GET /metrics HTTP/1.0\r\n\r\n' >&3
	cat <&3
}

installing_starts_nothing() {
	expect 1 disabled systemctl is-enabled rsvp-agent
	expect 0 'module not loaded' rsvpctl -V
	expect 2 'as root' "${as_nobody[@]}" rsvpctl show
	not_loaded nf_rsvp
}

rsvpctl_loads_the_module_unless_blacklisted() {
	echo 'blacklist nf_rsvp' >/etc/modprobe.d/test.conf
	expect 2 'is not loaded' rsvpctl show
	rm /etc/modprobe.d/test.conf
	expect 0 'mode +observe' rsvpctl show
	expect 0 'rsvpctl [0-9.]+, module [0-9.]+' rsvpctl -V
}

help_batch_and_showconf_work() {
	expect 0 'Usage: rsvpctl' rsvpctl alarm raise help
	rsvpctl showconf >/tmp/defaults
	rsvpctl set k 5 requesters 192.0.2.0/24
	rsvpctl showconf >/tmp/saved
	rmmod nf_rsvp
	rsvpctl -batch /tmp/saved
	expect 0 'k +5.*requesters +192.0.2.0/24' rsvpctl show
	rmmod nf_rsvp
}

the_service_changes_nothing_as_shipped() {
	expect 0 '^$' systemd-analyze verify --man=no rsvp-agent.service
	systemctl -q enable --now rsvp-agent
	await attached journalctl -u rsvp-agent
	rsvpctl showconf | diff /tmp/defaults -
	expect 0 '^$' ss -Hltun
}

the_service_is_confined() {
	local pid

	pid=$(systemctl show -P MainPID rsvp-agent)
	expect 0 "Uid:.$(id -u rsvp-agent).*CapBnd:.0+1000.*NoNewPrivs:.1.Seccomp:.2" \
		cat "/proc/$pid/status"
	expect 1 'Read-only' nsenter -m -t "$pid" touch /etc/nf-rsvp/new
	expect 1 'Permission denied' "${as_nobody[@]}" cat $config
	systemd-analyze security --threshold=25 rsvp-agent | tail -n 1
}

a_reload_takes_a_good_file_and_fails_for_a_bad_one() {
	echo 'no such key' >$config
	expect 1 failed systemctl reload rsvp-agent
	install -m 640 -g rsvp-agent <(echo 'a shared secret') $secret
	{
		policy ingress
		printf '%s\n' '[metrics]' 'enable = on' '[log]' 'json = /var/log/nf-rsvp/agent.json'
	} >$config
	systemctl reload rsvp-agent
	await 'mode +transit' rsvpctl show
}

an_lsp_carries_traffic() {
	attach ingress 10.0.1.1 10.0.1.2
	attach egress 10.0.2.2 10.0.2.1
	ip -n egress address add 198.51.100.1 dev lo
	sysctl -q net.ipv4.ip_forward=1
	printf '%s\n' '[policy]' 'mode = transit' >/tmp/egress.conf
	{
		policy eth0
		printf '%s\n' '[lsp test]' 'from = 10.0.1.1' 'to = 10.0.2.2' 'tunnel-id = 10' \
			'bandwidth = 1M' 'steer = 198.51.100.1'
	} >/tmp/ingress.conf
	ip netns exec egress rsvp-agent --config /tmp/egress.conf 2>/tmp/egress.log &
	await attached cat /tmp/egress.log
	not_loaded mpls_router
	ip netns exec ingress rsvp-agent --config /tmp/ingress.conf 2>/tmp/ingress.log &
	await 'ingress, up' rsvpctl -n ingress lsp show
	await ' 0% packet loss' ip netns exec ingress ping -c 1 198.51.100.1
}

rsvptrace_follows_it() {
	local sender

	sender=$(rsvpctl lsp show | awk '$2 == "sender" { sender = $3 } END { print sender }')
	ip netns exec egress rsvptrace --timeout 10 10.0.2.2/lsp/10 "$sender" | tee /tmp/trace
	expect 0 'Reached the sender in 3 hops, with a reservation at each' cat /tmp/trace
}

the_service_reports_it() {
	expect 0 'egress: reserved 1 Mbit/s' rsvpctl bandwidth show
	expect 0 reserved "${as_nobody[@]}" --{inh,ambient}-caps=+net_admin rsvpctl bandwidth show
	expect 2 'permission denied' "${as_nobody[@]}" rsvpctl bandwidth show
	expect 0 'rsvp_labels_used 1' metrics
	expect 0 '"event":"resv_up"' cat /var/log/nf-rsvp/agent.json
	expect 1 '^$' grep '"event":"failure"' /var/log/nf-rsvp/agent.json
}

# The kernel does not know DKMS's key. Each of these two switches is one that Secure Boot sets.
a_refused_signature_gets_advice() {
	expect 0 DKMS modinfo -F signer nf_rsvp
	expect 0 '' test -s /var/lib/dkms/mok.pub
	systemctl stop rsvp-agent
	rmmod nf_rsvp
	echo integrity >/sys/kernel/security/lockdown
	expect 2 'mokutil --import /var/lib/dkms/mok.pub' rsvpctl show
	echo 1 >/sys/module/module/parameters/sig_enforce
	expect 2 'mokutil --import /var/lib/dkms/mok.pub' rsvpctl show
	expect 1 failed systemctl start rsvp-agent
	await 'Enroll MOK' journalctl -u rsvp-agent
}

the_kernel_has_not_warned_or_died() {
	(($(</proc/sys/kernel/tainted) & (1 << 7 | 1 << 9))) || return 0
	fail "$(dmesg)"
}

exec >/dev/ttyS1 2>&1
# Each check stops at its first failure, and the others still run.
set +e
failed=0
for check in installing_starts_nothing rsvpctl_loads_the_module_unless_blacklisted \
	help_batch_and_showconf_work the_service_changes_nothing_as_shipped \
	the_service_is_confined a_reload_takes_a_good_file_and_fails_for_a_bad_one \
	an_lsp_carries_traffic rsvptrace_follows_it the_service_reports_it \
	a_refused_signature_gets_advice the_kernel_has_not_warned_or_died; do
	(set -e; $check)
	status=$?
	[ $status = 0 ] || { failed=$((failed + 1)); printf 'not '; }
	echo "ok $check"
done
if [ $failed = 0 ]; then
	echo "all passed on $(uname -r)"
else
	journalctl --no-pager -n 60 -u rsvp-agent
	tail /tmp/*.log
fi
