# shellcheck shell=bash
# Bash completion for projcon. The program knows the words; this only quotes them.

_projcon() {
    local program=${1/#\~\//$HOME/} line=${COMP_LINE:0:COMP_POINT} words word
    COMPREPLY=()
    # Status 1: where nothing fits, a file's name will do.
    words=$("$program" --complete "$line" "$2" 2>/dev/null) || compopt -o default
    [[ -n $words ]] || return 0
    while IFS= read -r word; do
        [[ $word != *[=/] ]] || compopt -o nospace
        case ${line%"$2"} in
        *\') word=${word//\'/\'\\\'\'} ;;
        *\") [[ $word != *[\"\$\`\\!]* ]] || continue ;;
        *) [[ $word != *[!-+,./:=_[:alnum:]]* ]] || printf -v word %q "$word" ;;
        esac
        COMPREPLY+=("$word")
    done <<<"$words"
}

complete -F _projcon projcon
