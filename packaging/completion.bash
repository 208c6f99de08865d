# SPDX-License-Identifier: MIT
# shellcheck shell=bash
# Completion for Bindery's tools. Options and commands come from --help, so they cannot go stale.

_bindery() {
	local tool=$1 word=$2 previous=$3 help choices='' command='' earlier

	help=$("$tool" --help 2>/dev/null)
	COMPREPLY=()
	if [[ $previous = -a || $previous = --android ]]; then
		choices='11 12 13 14 15 15r6 15r20 16'
	elif [[ $previous =~ ^(-d|--device)$ && $tool =~ (binderctl|trace)$ && $word != */* ]]; then
		choices=$(find /dev /dev/binderfs -maxdepth 1 -xtype c -printf '%f\n' 2>/dev/null |
			grep -xE '[[:alnum:]_.-]*binder[0-9]*')
	elif [[ $previous = -* ]] && grep -qE -- " $previous(, --[a-z]+)? [A-Z]" <<<"$help"; then
		return # The option takes a value; bash offers file names.
	elif [[ $word = -* ]]; then
		choices=$(grep -oE -- '--[a-z-]+' <<<"$help")
	elif [[ $tool = *binderctl ]]; then
		choices=$(sed -n 's/^  \([a-z][a-z-]*\).*/\1/p' <<<"$help")
		for earlier in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
			! grep -qxF -- "$earlier" <<<"$choices" || command=${command:-$earlier}
		done
		if [[ $command =~ ^(ping|wait|watch|call|describe|dump)$ && $previous = "$command" ]]; then
			# compgen expands its words, and these are a peer's: take only plain names.
			choices=$("$tool" --timeout 1 list 2>/dev/null | grep -oE '^[[:alnum:]_./-]+')
		elif [ -n "$command" ]; then
			return
		fi
	fi
	mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}

complete -o default -F _bindery binderctl bindery-aidl bindery-servicemanager bindery-trace
