"""What gives names their meanings: `given` blocks and `:=`."""
