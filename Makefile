PYTHON ?= python3
BIN := .venv/bin

# For `make record`. RECORD takes further arguments, such as RECORD="text=book.txt".
NAME = mine
FOLDER =
LANGUAGE =

.PHONY: demo test lint bench quality samples serve record

demo: .venv/installed
	$(BIN)/python -m train.build voice=A
	$(BIN)/tts-torch say -v A -o outputs/demo.wav \
		"Hello! This voice was built on your own computer, from twenty five minutes of recordings."
	@echo
	@echo "Wrote outputs/demo.wav. Next, after 'source .venv/bin/activate', try:"
	@echo "  tts-torch say \"Any text you like.\" -o hello.wav"
	@echo "  tensorboard --logdir outputs"
	@echo "  python -m train.build voice=custom voice.name=mine voice.corpus=FOLDER"

test: .venv/installed-dev
	$(BIN)/python -m pytest --numprocesses=auto --maxprocesses=4 --dist=loadfile

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: .venv/installed-bench
	$(BIN)/python -m benchmarks.speed $(BENCH)

quality: .venv/installed-bench
	$(BIN)/python -m benchmarks.quality $(QUALITY)

samples: .venv/installed
	$(BIN)/python -m benchmarks.samples $(SAMPLES)

serve: .venv/installed-server
	$(BIN)/tts-torch serve

record: .venv/installed-server $(if $(filter zh,$(LANGUAGE)),.venv/installed-zh)
	$(BIN)/python -m train.record voice=custom "voice.name=$(NAME)" \
		$(if $(FOLDER),"voice.corpus=$(FOLDER)") $(if $(LANGUAGE),language=$(LANGUAGE)) $(RECORD)

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install -e .
	touch $@

.PRECIOUS: .venv/installed-%
.venv/installed-%: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install -e ".[$*]"
	touch $@ .venv/installed
