# The tests under Clang's sanitizers. Each build has its own folder.

CLANG ?= clang++
SANITIZER_PACKAGES := $(TEST_PACKAGES) clang libclang-rt-dev libomp-dev
ASAN_FLAGS := -O1 -gline-tables-only -fsanitize=address,undefined -fno-sanitize-recover=all
TSAN_FLAGS := -O1 -gline-tables-only -fsanitize=thread

# The tests that start threads.
THREADED_TESTS := Multiply*:Elimination*:TriangularSolve*:*Thread*:*Parallel*

# $(call sanitized,FOLDER,FLAGS) builds the targets that follow it.
sanitized = $(MAKE) $(PARALLEL) BUILD=$1 CXX=$(CLANG) CXXFLAGS='$2' SANITIZED=1 \
  UNIFIED_GROUPS='tests support factor io layout cli'

ifdef SANITIZED
# With a check at every step, the kernels' unrolled loops would take minutes to compile.
PROJECT_FLAGS += -mllvm -pragma-unroll-threshold=0 -Wno-pass-failed
# A name in one file of a group would seem to shadow that in another. GCC checks them one by one.
$(call objects_of,$(call unified,%)): private PROJECT_FLAGS += -Wno-shadow $(FLAGS.factor/platform)
endif

.PHONY: test-sanitize test-asan test-tsan

test-sanitize: ## The tests under ASan and UBSan, and the threaded ones under TSan
	@$(NEED) $(SANITIZER_PACKAGES)
	@$(MAKE) $(PARALLEL) test-asan test-tsan

# A finding must not look like the command's exit status 1.
test-asan: export ASAN_OPTIONS := exitcode=99
test-asan: export UBSAN_OPTIONS := exitcode=99:print_stacktrace=1
test-asan: export LSAN_OPTIONS := suppressions="$(CURDIR)/make/leaks.supp":print_suppressions=0
test-asan:
	@$(NEED) $(SANITIZER_PACKAGES)
	@+$(call sanitized,$(BUILD)/asan,$(ASAN_FLAGS)) $(BUILD)/asan/unit-tests $(BUILD)/asan/zturbo \
	  $(VENV_READY)
	$(BUILD)/asan/unit-tests --gtest_brief=1
	ZTURBO_BUILD=$(BUILD)/asan ZTURBO_SANITIZED=1 $(PYTEST) tests/cli

# Clang's OpenMP runtime loads Archer, which tells TSan how tasks are ordered.
test-tsan: export TSAN_OPTIONS := halt_on_error=1:ignore_noninstrumented_modules=1
test-tsan:
	@$(NEED) $(SANITIZER_PACKAGES)
	@+$(call sanitized,$(BUILD)/tsan,$(TSAN_FLAGS)) $(BUILD)/tsan/unit-tests
	$(BUILD)/tsan/unit-tests --gtest_brief=1 --gtest_filter='$(THREADED_TESTS)'
