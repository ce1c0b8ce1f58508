#!/usr/bin/env bash
# Types into a real interactive bash, Tab included, and looks at the words that projcon then gets.
set -euo pipefail
command -v setsid >/dev/null || exit 77
script=$(cd "${srcdir:?}" && pwd)/data/projcon.bash
program=$PWD/projcon
home=$(mktemp -d)
trap 'rm -rf "$home"' EXIT
cd "$home"

mkdir -p .config/projcon
cat >.config/projcon/config.ini <<'END'
[hall 2]
groups = north, lecture
port = tcp://127.0.0.1:1
model = tilde
[odd$(touch ran)]
demo = yes
END
printf '[model]\nformat = 1\nextends = tilde\n[control zebra]\nkind = key\nsend = Z\n' >own.ini
touch master.ini
mkfifo port

# Each case: what is typed, with % for Tab and ^ for a step back, and the words that result.
# A last word "." shows that the completion ended in a space.
# shellcheck disable=SC2016 # it must not be expanded
cases=(
    'sna%.' 'snapshot|.'
    '--demo st%.' '--demo|status|.'
    '--pas%.' '--password-file|.'
    'apply --dr%.' 'apply|--dry-run|.'
    'status --dr%.' 'status|--dr.'
    '--demo --fau%.' '--demo|--fault|.'
    '-m san%.' '-m|sanyo-plc-wl2500|.'
    '-m xl6500l%.' '-m|XL6500LU|.'
    '--model=til%.' '--model=tilde|.'
    '-m ow%.' '-m|own.ini|.'
    '-m ~/own.ini press ze%.' "-m|$home/own.ini|press|zebra|."
    '--eol no%.' '--eol|none|.'
    '-m PLC-WL2501 -b 9%.' '-m|PLC-WL2501|-b|9600|.'
    '-p tc%host' '-p|tcp://host'
    '-p tcp:%host' '-p|tcp://host'
    '--port=telnet:%host' '--port=telnet://host'
    '-p ./po%.' '-p|./port|.'
    'ha%.' 'hall 2|.'
    '-g lec%.' '-g|lecture|.'
    '-p hall\ %.' '-p|hall 2|.'
    '-p "ha%.' '-p|hall 2|.'
    "-p 'od%." '-p|odd$(touch ran)|.'
    '-p od%.' '-p|odd$(touch ran)|.'
    '--demo get lamp-h%.' '--demo|get|lamp-hours|.'
    '--demo press lamp-h%.' '--demo|press|lamp-h.'
    '--demo set sharp%5' '--demo|set|sharpness=5'
    '--demo set input=d%.' '--demo|set|input=dvi|.'
    '--demo set power=%n' '--demo|set|power=on'
    '--demo set power=w%.' '--demo|set|power=w.'
    '--demo set Input=S%.' '--demo|set|Input=s-video|.'
    '-p tcp://127.0.0.1:1 --model=pjlink set input=rgb1%.'
    '-p|tcp://127.0.0.1:1|--model=pjlink|set|input=rgb1|.'
    '-p hall\ 2 set brig%5' '-p|hall 2|set|brightness=5'
    '-p hall\ 2 get seri%.' '-p|hall 2|get|seri.'
    '-p ./port get serial-n%.' '-p|./port|get|serial-number|.'
    '--demo set sharp x^^%' '--demo|set|sharpness=|x'
    'apply --except color,keystone-v%mas%.' 'apply|--except|color,keystone-v|master.ini|.'
    'report --expect=mas%.' 'report|--expect=master.ini|.'
    'status mas%.' 'status|mas.'
    'sim --state coo%--fault lost%.' 'sim|--state|cooling|--fault|lost-ack|.'
)

cat >rc <<END
. '$script'
projcon() {
    if [[ \$1 == --complete ]]; then '$program' "\$@"; else (IFS='|'; echo "\$*" >>words); fi
}
END
for ((i = 0; i < ${#cases[@]}; i += 2)); do
    echo "projcon ${cases[i]}" | tr '%^' '\t\002' >>keys
    echo "${cases[i + 1]}" >>expected
done
env -u XDG_CONFIG_HOME HOME="$home" INPUTRC=/dev/null TERM=dumb \
    setsid -w bash --rcfile rc -i <keys >screen 2>&1
diff expected words
[[ ! -e ran ]]
