import sys

from tts_torch.cli import main

sys.exit(main())
