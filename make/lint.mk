# Format check, linters and type checker. Every warning is an error.

SOURCE_FOLDERS := $(wildcard .ci include kernels layout factor cli experiments tests make docs)
files_named = $(sort $(shell find $(SOURCE_FOLDERS) -name '$1'))
CXX_FILES = $(call files_named,*.[ch]pp)
SHELL_FILES = .ci/run $(call files_named,*.sh)
TIDY_STAMPS = $(patsubst %.cpp,$(BUILD)/tidy/%.ok,$(filter %.cpp,$(CXX_FILES)))

.PHONY: lint lint-format lint-tidy lint-python lint-shell format

lint: ## Check the format, and run the linters and the type checker
	@$(NEED) $(LINT_PACKAGES)
	@$(MAKE) $(PARALLEL) lint-format lint-python lint-shell lint-tidy

lint-format:
	@clang-format --dry-run --Werror $(CXX_FILES)

lint-tidy: $(TIDY_STAMPS)

$(BUILD)/tidy/%.ok: %.cpp .clang-tidy $(filter %.hpp,$(CXX_FILES))
	@mkdir -p $(@D)
	$(call show,TIDY,$<) clang-tidy --quiet $< -- $(PROJECT_FLAGS) $(call flags_of,$<) \
	  > $@.log 2>&1 || { cat $@.log; exit 1; }
	@mv $@.log $@

lint-python: $(VENV_READY)
	$(VENV)/bin/ruff format --check --quiet .
	$(VENV)/bin/ruff check --quiet .
	$(VENV)/bin/mypy

lint-shell:
	shellcheck $(SHELL_FILES)

format: $(VENV_READY) ## Rewrite the sources in the project's format
	clang-format -i $(CXX_FILES)
	$(VENV)/bin/ruff format --quiet .
