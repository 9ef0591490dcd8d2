name: rclint
description: Find the mistakes in an Android device tree's init scripts.
branding: {icon: check-circle, color: green}

inputs:
  paths:
    description: The folders or scripts to check, one on each line.
    default: .
  api:
    description: The API level. By default it comes from .rclint.yaml, or from the tree.
    default: ""
  sarif:
    description: A file to which the findings are also written as SARIF, for code scanning.
    default: ""

runs:
  using: composite
  steps:
    - shell: bash
      # Inputs reach the shell as variables, so that none is ever read as code.
      env:
        PATHS: ${{ inputs.paths }}
        API: ${{ inputs.api }}
        SARIF: ${{ inputs.sarif }}
      run: |
        if ! command -v rclint >/dev/null; then
          "$GITHUB_ACTION_PATH/scripts/build" rclint
          PATH="$GITHUB_ACTION_PATH/build/bin:$PATH"
        fi
        mapfile -t paths < <(grep . <<<"$PATHS")
        flags=(${API:+--api "$API"})
        if [[ -n $SARIF ]]; then
          rclint "${flags[@]}" --quiet --format sarif -- "${paths[@]}" >"$SARIF" || (($? == 1))
        fi
        rclint "${flags[@]}" --format github -- "${paths[@]}"
