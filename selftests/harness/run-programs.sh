#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# "make run". The words come in the environment, so that only the guest's shell parses them.
# usage: PROGRAM='[SERVER]... CLIENT' [ARGS=] [SERVER_ARGS=] [MANAGER=] run-programs.sh GUEST-COMMAND...

# shellcheck source=scripts/common.sh
. "${0%/*}/../../scripts/common.sh"

quoted() {
	printf "'%s'" "${1//\'/\'\\\'\'}"
}

if [ -f "${PROGRAM:?}" ]; then
	programs=("$PROGRAM")
else
	read -ra programs <<<"$PROGRAM"
fi
last=$((${#programs[@]} - 1))
script='. /etc/servers.sh'$'\n'
files=(--add "$top/selftests/harness/servers.sh:/etc/servers.sh")

manager=${MANAGER:-$((last > 0))}
case ${manager,,} in
1 | y | yes | true | on) script+=$'start_manager\n' ;;
0 | n | no | false | off)
	[ -n "${MANAGER:-}" ] || say "No service manager will run; MANAGER=1 starts one."
	;;
*) die "MANAGER is 1 or 0, not '$manager'" ;;
esac
[ "$last" != 0 ] || [ -z "${SERVER_ARGS:-}" ] ||
	die "SERVER_ARGS needs a server: PROGRAM='./server ./client'"

for i in "${!programs[@]}"; do
	program=${programs[i]}
	[ -f "$program" ] || die "there is no file $program"
	[ -x "$program" ] || die "$program is not executable"
	[[ $program != *:* ]] || die "a program's path cannot have a colon: $program"
	# A directory for each, as two may share a name. A full path, as the shell prefers its own.
	path=/programs/$i/${program##*/}
	files+=(--add "$program:$path")
	script+="PATH=/programs/$i:\$PATH"$'\n'
	if [ "$i" = "$last" ]; then
		script+="$(quoted "$path") ${ARGS:-}"
	else
		script+="start_server $(quoted "$(quoted "$path") ${SERVER_ARGS:-}") $(quoted "$program")"$'\n'
	fi
done
exec "$@" "${files[@]}" "$script"
