#!/usr/bin/env bash
# Kills each node of a three-node RabbitMQ cluster in turn under nine busy chairs.
# Needs micromamba, to install RabbitMQ from conda-forge.
set -euo pipefail
cd "$(dirname "$0")/../.."
# shellcheck source=tests/install.sh
. tests/install.sh
prepare_drill

install_conda rabbitmq rabbitmq-server
drill ClusterDrill
