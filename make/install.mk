# What is installed beside the command and the libraries, and where it all goes.

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
DATADIR ?= $(PREFIX)/share
MANDIR ?= $(DATADIR)/man

PACKAGE := $(BUILD)/package
DESCRIBE := $(PACKAGE)/describe-command
DESCRIBE_SOURCES := $(call sources_in,cli/describe)

all: $(PACKAGE)/zturbo.1 $(PACKAGE)/completion.bash $(PACKAGE)/static-link-flags

$(DESCRIBE): $(call objects_of,$(DESCRIBE_SOURCES) $(filter-out cli/main.cpp,$(CLI_SOURCES))) $(LIBRARY)
	@mkdir -p $(@D)
	$(LINK) $(BOOST_LIBS) $(LIBRARY_LIBS)

$(PACKAGE)/zturbo.1: $(DESCRIBE)
	$(call show,GEN,$@) $(DESCRIBE) man > $@

$(PACKAGE)/completion.bash: $(DESCRIBE) cli/describe/completion.sh
	$(call show,GEN,$@) { $(DESCRIBE) completion && grep -v '^# shellcheck' $(filter %.sh,$^); } > $@

$(PACKAGE)/static-link-flags: $(SETTINGS)
	@mkdir -p $(@D)
	@echo $(call quote,$(strip -fopenmp $(filter -L% -Wl$(comma)-rpath%,$(LDFLAGS)) $(LIBRARY_LIBS))) > $@

INSTALL_SETTINGS := BUILD VERSION SONAME DESTDIR PREFIX BINDIR LIBDIR INCLUDEDIR DATADIR MANDIR

.PHONY: install uninstall

install: all ## Install the command, the libraries and their headers; PREFIX=DIR, DESTDIR=DIR
	@$(call as_environment,$(INSTALL_SETTINGS)) make/install.sh install

uninstall: ## Remove them again, given the same settings
	@$(call as_environment,$(INSTALL_SETTINGS)) make/install.sh uninstall
