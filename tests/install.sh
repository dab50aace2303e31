# What the test scripts share: installing system packages, and timing.

DRIVER_PACKAGES=(mesa-vulkan-drivers libvulkan1)
FRONT_END_PACKAGES=(chromium fonts-dejavu-core)
MACHINE_PACKAGES=(libvulkan-dev vulkan-validationlayers chromium-common wine wine64
    gcc-mingw-w64-x86-64 clang python3-pip)
MPI_PACKAGES=(libopenmpi-dev openmpi-bin libclang-dev pkg-config libvulkan-dev)

as_root() {
    if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

install_debian() {
    if [ "$(dpkg-query --show --showformat '${db:Status-Status}\n' "$@" 2>/dev/null | grep -cx installed)" != "$(printf '%s\n' "$@" | sort -u | wc -l)" ]; then
        as_root apt-get update
        as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends "$@"
    fi
}

timed() {
    local started=$SECONDS
    "$@"
    echo "== $((SECONDS - started)) s: $*"
}
