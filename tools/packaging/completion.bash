# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# Completion for rsvpctl, rsvptrace, rsvp-agent and rserpool-msg. Commands, options and most
# keywords are read from the program's own help, which never loads the module.

_nf_rsvp_offer() {
	mapfile -t -O ${#COMPREPLY[@]} COMPREPLY < <(compgen -W "$*" -- "$cur")
}

# The last item of a list with commas.
_nf_rsvp_offer_item() {
	mapfile -t COMPREPLY < <(compgen -P "${cur%"${cur##*,}"}" -W "$*" -- "${cur##*,}")
}

# Names are compared here, since compgen would expand what they hold.
_nf_rsvp_offer_names() {
	local path

	for path in "$1/${cur##*,}"*; do
		[[ ! -e $path ]] || COMPREPLY+=("${cur%"${cur##*,}"}$(printf %q "${path##*/}")")
	done
}

_nf_rsvp_offer_options() {
	_nf_rsvp_offer "$("$program" --help 2>/dev/null |
		sed -nE 's/^ +(-[[:alpha:]], )?(--?[[:alpha:]][a-z-]+).*/\2/p')"
}

# The first word of each entry in a help's lists. The arguments are a command, and sed's address.
_rsvpctl_listed() {
	"$program" help ${1:+"$1"} 2>/dev/null | sed -nE "${2:-}s/^  ([a-z][a-z-]*) .*/\1/p"
}

_rsvpctl_value() {
	local syntax

	syntax=$("$program" help "$command" 2>/dev/null |
		awk -v word="$prev" '/^  [a-z]/ && $1 == word { print $2; exit }')
	case $prev in
	dev | vrf) _nf_rsvp_offer_names /sys/class/net ;;
	secret-file) _filedir ;;
	cause) _nf_rsvp_offer "$("$program" alarm causes 2>/dev/null | awk '{ print $2 }')" ;;
	severity) _nf_rsvp_offer critical major minor warning indeterminate ;;
	impact) _nf_rsvp_offer service-affecting non-service-affecting unspecified ;;
	origin) _nf_rsvp_offer observed sent relayed local ;;
	source) _nf_rsvp_offer local path resv ;;
	*)
		[[ $syntax != INTERFACE* ]] || _nf_rsvp_offer_names /sys/class/net
		[[ $syntax != *'|'* ]] ||
			_nf_rsvp_offer "$(tr '|' '\n' <<<"$syntax" | grep '^[a-z]')"
		;;
	esac
}

# _rsvpctl_pairs SKIP KEYWORD...: after SKIP arguments, keywords and values come by turns.
_rsvpctl_pairs() {
	local i

	for ((i = $1; i < ${#given[@]}; i += 2)); do
		[[ ${given[i]} != @(text|description) ]] || return 0
	done
	if ((i == ${#given[@]})); then
		_nf_rsvp_offer "${@:2}"
	else
		_rsvpctl_value
	fi
}

_rsvpctl_arguments() {
	local filters

	filters=$(_rsvpctl_listed state)
	case "$command ${given[*]}" in
	'help ') _nf_rsvp_offer "$(_rsvpctl_listed)" ;;
	'set '*) _rsvpctl_pairs 0 "$(_rsvpctl_listed set)" ;;
	@(state|lsp|crankback|bandwidth|neighbour)' ') _nf_rsvp_offer show ;;
	@(state|lsp|crankback)' show'*) _rsvpctl_pairs 1 "$filters" ;;
	@(state|lsp|crankback)' '*) _rsvpctl_pairs 0 "$filters" ;;
	'key ') _nf_rsvp_offer show add del ;;
	'key add'*) _rsvpctl_pairs 1 "$(_rsvpctl_listed key)" ;;
	'key del'*) _rsvpctl_pairs 1 id dev peer direction ;;
	'alarm ') _nf_rsvp_offer show raise clear causes ;;
	'alarm show'*) _rsvpctl_pairs 1 "$filters" "$(_rsvpctl_listed alarm "1,/^'raise'/")" ;;
	'alarm raise'*) _rsvpctl_pairs 1 "$filters" "$(_rsvpctl_listed alarm "/^'raise'/,\$")" ;;
	'alarm clear'*) _rsvpctl_pairs 1 "$filters" cause ;;
	'error ') _nf_rsvp_offer send ;;
	'error send') _nf_rsvp_offer PathErr ResvErr Notify ;;
	'error send '*) _rsvpctl_pairs 2 "$filters" "$(_rsvpctl_listed error)" ;;
	'monitor '*) _nf_rsvp_offer "$(_rsvpctl_listed monitor)" ;;
	'stats ') _nf_rsvp_offer all explain ;;
	'stats explain')
		_nf_rsvp_offer "$("$program" stats explain 2>/dev/null | grep -o '^[a-z0-9_]*')"
		;;
	'decode ') _filedir; _nf_rsvp_offer link ;;
	'decode link') _nf_rsvp_offer rsvp raw ethernet cooked cooked2 mpls ;;
	'decode link '*) _filedir ;;
	esac
	[[ ${#given[@]} != 0 || $command = help ]] || _nf_rsvp_offer help
}

_rsvpctl() {
	local cur prev words cword program=$1 command given i

	_init_completion -n := || return
	for ((i = 1; i < cword; i++)); do
		[[ ${words[i]} = -* ]] || break
		[[ ${words[i]} != ?(-)-@(n|netns|b|batch) ]] || ((i++))
	done
	if ((i < cword)); then
		command=${words[i]} given=("${words[@]:i+1:cword-i-1}")
		_rsvpctl_arguments
	elif [[ $prev = ?(-)-n?(etns) ]]; then
		_nf_rsvp_offer_names /run/netns
	elif [[ $prev = ?(-)-b?(atch) ]]; then
		_filedir
	elif [[ $cur = -* ]]; then
		_nf_rsvp_offer_options
	else
		_nf_rsvp_offer "$(_rsvpctl_listed)"
	fi
}

_rsvptrace() {
	local cur prev words cword program=$1

	_init_completion -n : || return
	case $prev in
	--key-file) _filedir ;;
	--key-algorithm) _nf_rsvp_offer hmac-md5 hmac-sha-256 ;;
	-o | --select)
		_nf_rsvp_offer_item default adspec alarm_spec explicit_route label record_route \
			session_attribute
		;;
	*) [[ $cur != -* ]] || _nf_rsvp_offer_options ;;
	esac
}

_rsvp_agent() {
	local cur prev words cword program=$1

	_init_completion || return
	if [[ $prev = @(-c|--config) ]]; then
		_filedir
	else
		_nf_rsvp_offer_options
	fi
}

_rserpool_msg() {
	local cur prev words cword program=$1

	_init_completion || return
	case $prev:$cur in
	--dialect:*) _nf_rsvp_offer rfc5354 draft ;;
	--protocol:*) _nf_rsvp_offer asap enrp ;;
	--port:*) ;;
	*:-*) _nf_rsvp_offer_options ;;
	*)
		if [[ " ${words[*]:1:cword-1} " = *' '@(de|en)'code '* ]]; then
			_filedir
		else
			_nf_rsvp_offer decode encode
		fi
		;;
	esac
}

complete -F _rsvpctl rsvpctl
complete -F _rsvptrace rsvptrace
complete -F _rsvp_agent rsvp-agent
complete -F _rserpool_msg rserpool-msg
