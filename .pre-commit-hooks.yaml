- id: rclint
  name: rclint
  description: Find the mistakes in Android init scripts. It needs rclint on the PATH.
  language: system
  # A script's mistakes depend on the other files, so the whole tree is checked.
  entry: rclint .
  pass_filenames: false
  files: '(\.(rc|mk|bp|prop|fs|te)|_contexts|proprietary-.*\.txt|\.rclint\.yaml)$'
