# shellcheck shell=bash
# Installs what the checks need beyond ./bootstrap: the linters, the test machine, and the programs
# that the tests use as independent peers. Sourced by .ci/run, at the top of the tree.

readonly pjlink_version=0.2.8 extend_version=3.0.2
readonly npm_folder=$PWD/build/ci/npm
readonly service_policy=/usr/sbin/policy-rc.d

as_root() {
    if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

# forbid_services ROOT: keeps packages from starting their services when they are installed.
forbid_services() {
    printf '#!/bin/sh\nexit 101\n' | as_root install -m 755 /dev/stdin "$1$service_policy"
}

# Debian starts ser2net on the computer's own serial ports, at once and at each boot.
install_ser2net() (
    if [[ ! -e $service_policy ]]; then
        trap 'as_root rm -f "$service_policy"' EXIT
        forbid_services '' || exit
    fi
    ./bootstrap packages ser2net || exit
    as_root update-rc.d ser2net disable
    if [[ -d /run/systemd/system ]]; then
        as_root systemctl disable --now ser2net
    else
        as_root rm -f /etc/systemd/system/multi-user.target.wants/ser2net.service
    fi
)

install_pjlink() {
    export NODE_PATH=$npm_folder/node_modules${NODE_PATH:+:$NODE_PATH}
    grep -qs "\"version\": \"$pjlink_version\"" "$npm_folder/node_modules/pjlink/package.json" ||
        npm install --prefix "$npm_folder" --no-save --no-package-lock --ignore-scripts \
            --no-audit --no-fund --no-update-notifier --loglevel=error \
            "pjlink@$pjlink_version" "extend@$extend_version"
}

# provide_tools STEP...
provide_tools() {
    local step tool tools=() missing=() runs_tests=false
    for step; do
        case $step in
        format) tools+=(clang-format) ;;
        tidy) tools+=(clang-tidy) ;;
        shell) tools+=(shellcheck) ;;
        python) tools+=(black flake8 mypy) ;;
        musl) tools+=(musl-gcc:musl-tools) ;;
        usb | valgrind)
            tools+=(qemu-system-x86_64:qemu-system-x86 busybox:busybox-static cpio python3 tmux)
            tools+=(xz:xz-utils)
            ;;&
        valgrind) tools+=(valgrind) ;;
        debian13) tools+=(/usr/sbin/debootstrap:debootstrap) runs_tests=true ;;
        man) tools+=(groff:groff-base) ;;
        deb) tools+=(dh:debhelper g++:build-essential) ;;
        check | asan | tsan | distcheck) runs_tests=true ;;
        esac
    done
    if $runs_tests; then
        tools+=(node:nodejs npm)
    fi
    # Each is a command, and after a colon its package if that has another name.
    for tool in git "${tools[@]}"; do
        command -v "${tool%:*}" >/dev/null || missing+=("${tool#*:}")
    done
    ((${#missing[@]} == 0)) || ./bootstrap packages "${missing[@]}" || return
    if $runs_tests; then
        { [[ -x /usr/sbin/ser2net ]] || install_ser2net; } && install_pjlink
    fi
}
