//! When an empty page of the arena, or a sheet that no list needs, goes.

/// A scene that comes back within this many frames finds its buffers.
const IDLE_FRAMES: u64 = 120;

/// What becomes of a buffer that no frame in flight reads.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Spare {
    Waits,
    Goes,
}

impl Spare {
    pub(super) fn goes(self, idle_since: u64, frame: u64) -> bool {
        self == Self::Goes || idle_since + IDLE_FRAMES < frame
    }
}
