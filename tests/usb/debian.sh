# shellcheck shell=sh
# Where this machine gets Debian from. Sourced by tests/usb/download and by .ci/run.

# shellcheck disable=SC2034 # for those who source this
readonly debian_keyring=/usr/share/keyrings/debian-archive-keyring.gpg

# Prints the address of the apt source that has this machine's own release, and so the others too.
debian_archive() {
    # shellcheck disable=SC1091,SC2016 # not a file of ours; for apt to expand
    apt-get indextargets --no-release-info --format '$(REPO_URI)' 'Created-By: Packages' \
        "Release: $(. /etc/os-release && echo "$VERSION_CODENAME")" 'Component: main' |
        grep -m 1 . || {
        echo "apt has no source for this machine's own release of Debian." >&2
        return 1
    }
}
