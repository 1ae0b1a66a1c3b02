"""Order statistics: what is asked, how the samples are spent, and what may then be claimed."""
