# The tests under Clang's sanitizers. Each build has its own folder.

CLANG ?= clang++
SANITIZER_PACKAGES := $(TEST_PACKAGES) clang libclang-rt-dev libomp-dev
ASAN_FLAGS := -O1 -gline-tables-only -fsanitize=address,undefined -fno-sanitize-recover=all
