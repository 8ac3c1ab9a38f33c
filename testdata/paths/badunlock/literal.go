package badunlock

import "sync"

func LiteralReleasesTwice(mu *sync.Mutex, isEarly bool) {
	release := func() { mu.Unlock() }
	mu.Lock()
	if isEarly {
		release()
	}
	release() // want `badunlock: release unlocks mu, which is already released`
}

func LiteralRemembersRelease(mu *sync.Mutex, isEarly bool) {
	isHeld := true
	release := func() {
		mu.Unlock()
		isHeld = false
	}
	mu.Lock()
	if isEarly {
		release()
	}
	if isHeld {
		release()
	}
}
