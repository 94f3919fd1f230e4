# shellcheck shell=bash disable=SC1091,SC2154
# The set-up behind ./ccc, which defines $root. Two stages, packages and build, each end by writing
# a fingerprint of their inputs. A stage that was interrupted has none, and starts afresh.

die() {
    echo "ccc: $*" >&2
    exit 2
}

# For a machine that cannot have ROS, or not yet.
die_without_ros() {
    die "$*
Every command but sim and drive also works without ROS, on Python 3.10 or later:
  python3 -m venv offline && offline/bin/pip install $(printf %q "$root") && offline/bin/safe-ccc run"
}

fingerprint() { sha256sum | cut -c1-16; }
is_current() { [ -f "$state/$1.done" ] && [ "$(<"$state/$1.done")" = "$2" ]; }

# step TITLE CMD...: runs CMD into the log, and counts the seconds on a terminal.
step() {
    local title=$1 start=$SECONDS job
    shift
    [ -t 2 ] || echo "ccc: $title" >&2
    setsid "$@" </dev/null >"$state/setup.log" 2>&1 &
    job=$!
    trap 'kill -- "-$job" 2>/dev/null; printf "\nccc: interrupted; run it again to go on\n" >&2; exit 130' INT TERM HUP
    while kill -0 "$job" 2>/dev/null; do
        [ ! -t 2 ] || printf '\rccc: %s (%d s)' "$title" $((SECONDS - start)) >&2
        sleep 0.2
    done
    trap - INT TERM HUP
    [ ! -t 2 ] || echo >&2
    wait "$job" && return
    tail -n 15 "$state/setup.log" >&2
    die_without_ros "failed while $title; the whole log is $state/setup.log"
}

require_compiler() {
    local tool missing=()
    for tool in cmake make g++; do
        command -v "$tool" >/dev/null || missing+=("$tool")
    done
    [ ${#missing[@]} -eq 0 ] ||
        die_without_ros "building the messages needs ${missing[*]}: sudo apt-get install ${missing[*]}"
}

choose_python() {
    local candidate candidates="python3 python3.13 python3.12 python3.11 python3.10" wanted="3.10 to 3.13"
    local suits='import sys; sys.exit(not (3, 10) <= sys.version_info[:2] <= (3, 13))'
    if [ "$mode" != wheels ]; then
        candidates="python3 /usr/bin/python3" wanted="that can import the sourced rclpy" suits='import rclpy.node'
    fi
    for candidate in ${PYTHON:-$candidates}; do
        if "$candidate" -c "$suits" 2>/dev/null; then
            python=$candidate
            "$python" -c 'import ensurepip, os, sysconfig; os.stat(sysconfig.get_path("include") + "/Python.h")' 2>/dev/null ||
                die "$python lacks venv or its headers: sudo apt-get install python3-venv python3-dev"
            return
        fi
    done
    die_without_ros "found no Python $wanted${PYTHON:+ at $PYTHON}: install one with its headers and venv, or name it in PYTHON"
}

install_packages() {
    if [ "$mode" = wheels ] && [ "$(uname -sm)" != "Linux x86_64" ]; then
        die_without_ros "there are no ROS wheels for $(uname -sm): install ROS 2 Jazzy and source its setup.bash"
    fi
    require_compiler
    choose_python
    rm -rf "$state"/{packages.done,build.done,venv,build,install}
    step "creating a Python environment in $state" "$python" -m venv "$venv"
    if [ "$mode" = wheels ]; then
        step "installing ROS 2 Jazzy and the tools" "$venv/bin/python" "$root/environment/install_wheels.py"
        step "adapting the wheels to this machine" "$venv/bin/python" "$root/environment/adapt_wheels.py"
    else
        step "installing what the sourced ROS 2 lacks" "$python" "$root/environment/extend_ros.py" "$venv"
    fi
}

activate_packages() {
    export VIRTUAL_ENV=$venv PATH=$venv/bin:$PATH
    if [ "$mode" = wheels ]; then
        local libraries
        libraries=$(printf '%s:' "$venv/lib" "$venv"/lib/python3*/site-packages/ros_*.libs)
        export ROS_DISTRO=jazzy ROS_VERSION=2 ROS_PYTHON_VERSION=3 RMW_IMPLEMENTATION=rmw_fastrtps_cpp
        export AMENT_PREFIX_PATH=$venv CMAKE_PREFIX_PATH=$venv
        export LD_LIBRARY_PATH=${libraries%:}${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}
        # Without this the wheels restart every Python process to set the library path.
        export _ROS_WHEELS_BOOTSTRAP_COMPLETE=1
    fi
}

activate_workspace() {
    COLCON_PYTHON_EXECUTABLE=$venv/bin/python source "$state/install/local_setup.bash"
}

build_workspace() {
    require_compiler
    # An incremental build would keep removed messages, and the leavings of an interrupted one.
    if ! is_current messages "$1" || [ ! -f "$state/build.done" ]; then
        rm -rf "$state"/{messages.done,build,install}
    fi
    rm -f "$state/build.done"
    local options=()
    [ "$mode" != wheels ] || options=(--cmake-args -DCMAKE_UNITY_BUILD=ON -DCMAKE_UNITY_BUILD_BATCH_SIZE=0)
    # Compiling the search loop takes one core and no ROS, so it runs beside the build.
    # shellcheck disable=SC2016
    step "building the workspace and compiling the search loop" env -C "$root" MAKEFLAGS="${MAKEFLAGS:--j$(nproc)}" bash -c '
        PYTHONPATH=src/safe_ccc:src/safe_ccc_common python -c "from safe_ccc.tuning.search import warm_up; warm_up()" &
        "$@" || { kill $! 2>/dev/null; exit 1; }
        wait $!' - python -m colcon --log-base "$state/log" build \
        --base-paths src --build-base "$state/build" --install-base "$state/install" --symlink-install "${options[@]}"
    echo "$1" >"$state/messages.done"
}

enter_environment() {
    # A call from inside './ccc exec' is in the environment already.
    [ "${SAFE_CCC_ENVIRONMENT:-}" != "$root" ] || return 0
    [ "$(uname -s)" = Linux ] ||
        die_without_ros "ROS 2 is set up on Linux only"
    # Nothing is installed with its bytecode, so without this every process would compile its imports.
    unset PYTHONDONTWRITEBYTECODE
    mode=wheels
    if [ -n "${ROS_DISTRO:-}" ] && [ -n "${AMENT_PREFIX_PATH:-}" ] && [ -z "${SAFE_CCC_ENVIRONMENT:-}" ]; then
        mode=$ROS_DISTRO
    fi
    local home=${SAFE_CCC_HOME:-$root/.ccc} packages messages layout
    [[ "$root$home" != *[[:space:]]* ]] || die_without_ros "ROS cannot build under a path with a space: move $root"
    state=$home/$mode
    venv=$state/venv
    packages=$({ echo "$venv"; cat "$root"/environment/{requirements.lock,*.py}; } | fingerprint)
    messages=$(cd "$root" && sha256sum "$root/colcon.meta" src/safe_ccc_msgs/{*.txt,*.xml,msg/*,srv/*} | fingerprint)
    layout=$(cd "$root" && {
        echo "$messages"
        cat src/*/{package.xml,setup.py,setup.cfg} 2>/dev/null || true
        find launch config bags src/safe_ccc/safe_ccc/{,sim/}nodes -name __pycache__ -prune -o -type f -print | LC_ALL=C sort
    } | fingerprint)

    if ! is_current packages "$packages" || ! is_current build "$layout"; then
        mkdir -p "$state"
        touch "$home/COLCON_IGNORE"
        exec 9>"$state/lock"
        flock -n 9 || { echo "ccc: waiting for another set-up to finish" >&2 && flock 9; }
        if ! is_current packages "$packages"; then
            install_packages
            echo "$packages" >"$state/packages.done"
        fi
        if ! is_current build "$layout"; then
            (activate_packages && build_workspace "$messages")
            echo "$layout" >"$state/build.done"
        fi
        exec 9>&-
    fi
    activate_packages
    activate_workspace
    if [ "$mode" = wheels ] && [ -z "${FASTRTPS_DEFAULT_PROFILES_FILE:-}${ROS_AUTOMATIC_DISCOVERY_RANGE:-}" ]; then
        export FASTRTPS_DEFAULT_PROFILES_FILE=$root/config/dds_loopback.xml
        export FASTDDS_DEFAULT_PROFILES_FILE=$FASTRTPS_DEFAULT_PROFILES_FILE SKIP_DEFAULT_XML_FILE=1
        export ROS_AUTOMATIC_DISCOVERY_RANGE=SYSTEM_DEFAULT
    fi
    export SAFE_CCC_ENVIRONMENT=$root
}
