# SPDX-License-Identifier: GPL-2.0
#
# Left out, and why:
#   easily-swappable-parameters        any two integers in a row trip it
#   reserved-identifier, dcl37, dcl51  the kernel's type names, such as __be32
#   DeprecatedOrUnsafeBufferHandling   wants C11 Annex K, which glibc lacks
#   err33                              output errors are checked once, with ferror()
#   narrowing, implicit-widening       kernel style converts small integers without casts
#   macro-parentheses                  checkpatch has it, and knows X-macros and cursors
#   sizeof-expression                  takes ARRAY_SIZE() of pointers for a mistake
#   unused-parameters                  the compiler has it, and honours the attribute
#   no-recursion                       JSON values are printed by recursion
Checks: >
  -*,
  bugprone-*,
  cert-*,
  clang-analyzer-*,
  clang-diagnostic-*,
  misc-*,
  performance-*,
  portability-*,
  readability-duplicate-include,
  readability-inconsistent-declaration-parameter-name,
  readability-misleading-indentation,
  readability-redundant-*,
  -bugprone-easily-swappable-parameters,
  -bugprone-implicit-widening-of-multiplication-result,
  -bugprone-macro-parentheses,
  -bugprone-narrowing-conversions,
  -bugprone-reserved-identifier,
  -bugprone-sizeof-expression,
  -cert-dcl37-c,
  -cert-dcl51-cpp,
  -cert-err33-c,
  -clang-analyzer-security.insecureAPI.DeprecatedOrUnsafeBufferHandling,
  -misc-no-recursion,
  -misc-unused-parameters
CheckOptions:
  # Kernel style writes 'if (strcmp(a, b))'.
  - key: bugprone-suspicious-string-compare.WarnOnImplicitComparison
    value: false
WarningsAsErrors: '*'
