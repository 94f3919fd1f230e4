#!/usr/bin/env bash
# Remakes config/gains/ from one recording: shipped_gains.sh michigan/8vehicles_4.mat
set -euo pipefail

root="$(dirname "$(readlink -f "$0")")/.."
recording="${1:?usage: $0 RECORDING}"

tune() {
    "$root/ccc" tune "$recording" --method energy --profile "$1" --ahead "$2" "${@:3}" \
        -o "$root/config/gains/$1-$2.yaml" | tail -n 1
}

# With little warning of a wave, a longer gap is the main way to avoid braking.
for ahead in 3 2 1; do tune default "$ahead" --extra-gap 1.8; done
for ahead in 6 5 4; do tune default "$ahead"; done
# The paper's law keeps a truck pressed against the filter, so its gap is no fair limit.
for ahead in 3 6 2; do tune truck "$ahead" --extra-gap 5 --max-gap 110; done
tune truck 1 --extra-gap 5 --max-gap 190
