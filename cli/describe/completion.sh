# shellcheck shell=bash disable=SC2154 # the build puts the two tables before this

# Prints what may follow these operands: words, or FILE. $1 is the word being typed.
_zturbo_candidates() {
  local current=$1 name
  shift
  [[ ${1-} != help ]] || shift
  for name in "${!_zturbo_options[@]}"; do
    if [[ "$* " == "$name "* ]]; then
      if [[ $current == -* ]]; then
        echo "${_zturbo_options[$name]}"
      elif [[ " ${_zturbo_options[$name]} " == *" --format "* ]]; then
        echo FILE
      fi
      return
    fi
  done
  if [[ $current == -* ]]; then
    echo --help --version
    return
  fi
  for name in "${!_zturbo_options[@]}"; do
    if (($# == 0)); then
      echo "${name%% *}"
    elif [[ $name == "$* "* ]]; then
      echo "${name#* }"
    fi
  done
}

_zturbo() {
  local current=${COMP_WORDS[COMP_CWORD]-} awaits_value='' operands=() word candidates
  # Bash splits --isa=avx2 into three words.
  [[ $current != = ]] || current=
  for word in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
    if [[ $awaits_value ]]; then
      [[ $word == = ]] || awaits_value=
    elif [[ $word != -?* ]]; then
      operands+=("$word")
    elif [[ ${_zturbo_values[$word]+set} ]]; then
      awaits_value=$word
    fi
  done

  if [[ $awaits_value ]]; then
    candidates=${_zturbo_values[$awaits_value]}
  else
    candidates=$(_zturbo_candidates "$current" "${operands[@]}")
  fi
  COMPREPLY=()
  if [[ $candidates == FILE ]]; then
    compopt -o default
  else
    mapfile -t COMPREPLY < <(compgen -W "$candidates" -- "$current" | sort -u)
  fi
}

complete -F _zturbo zturbo
