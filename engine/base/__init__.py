"""What every floor needs: errors, progress, limits, paths and the kernel decorator."""
