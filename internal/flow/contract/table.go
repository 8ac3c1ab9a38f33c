package contract

const (
	searches = "Index IndexAny IndexByte IndexRune LastIndex LastIndexAny LastIndexByte"
	tests    = "Contains ContainsAny ContainsRune EqualFold"
	trims    = "Trim TrimLeft TrimRight TrimSpace"
	cuts     = "Cut CutPrefix CutSuffix Fields Split SplitAfter SplitAfterN SplitN"
	wrappers = "Wrap Wrapf WithMessage WithMessagef WithStack"
)

// table lists, by package, the functions and methods that make each promise.
// The name * stands for the whole package.
var table = map[string]map[Contract]string{
	"bufio": {NonNil: "NewReader NewScanner NewWriter", NeverRecover: "*"},
	"bytes": {
		Pure: "Equal HasPrefix HasSuffix", Pure | Costly: tests, Pure | Costly | Position: searches,
		Pure | Sign: "Compare", Pure | NonNegative: "Count Buffer.Len",
		Harmless: trims + " " + cuts + " TrimPrefix TrimSuffix", NonNil: "NewBuffer NewBufferString NewReader",
	},
	"compress/gzip": {NeverRecover: "*"},
	"context":       {Harmless | NonNil: "Background TODO"},
	"database/sql":  {NeverRecover: "*"},
	"errors":        {Harmless | NonNil: "New", Classifies | Fills: "As", Finds: "AsType", Pure | Picky | Classifies: "Is"},
	"fmt":           {NonNil | Wraps | Formats: "Errorf", NeverRecover: "*"},
	"log":           {NeverRecover: "*"},
	"math": {
		Pure:          "Abs Ceil Float32bits Float32frombits Float64bits Float64frombits Floor Inf IsInf IsNaN Max Min Round Signbit Trunc",
		Pure | Costly: "Atan2 Cos Exp Hypot Log Log10 Log2 Mod Pow Sin Sqrt Tan",
	},
	"math/bits": {Pure | NonNegative: "LeadingZeros LeadingZeros32 LeadingZeros64 Len Len32 Len64 OnesCount OnesCount32 OnesCount64 " +
		"TrailingZeros TrailingZeros32 TrailingZeros64"},
	"net":               {NeverRecover: "*"},
	"net/http/httptest": {NeverRecover: "*"},
	"os":                {Exits: "Exit", Pure | Classifies: "IsExist IsNotExist IsPermission", Classifies: "IsTimeout", NeverRecover: "*"},
	"path":              {Pure: "IsAbs", Pure | Costly: "Base Clean Dir Ext Join"},
	"path/filepath":     {Pure: "IsAbs", Pure | Costly: "Base Clean Dir Ext FromSlash Join ToSlash"},
	"runtime":           {NeverRecover: "*"},
	"slices":            {Pure | Costly: "Contains Equal", Pure | Costly | Position: "Index", Position: "IndexFunc", Picky: "Contains Equal Index"},
	"sort":              {NonNegative: "SearchInts SearchStrings"},
	"strconv": {
		Pure | Costly: "FormatFloat FormatInt FormatUint Itoa Quote", Pure: "FormatBool", Picky: "FormatFloat FormatInt FormatUint",
		Harmless: "Atoi ParseBool ParseFloat ParseInt ParseUint Unquote",
	},
	"strings": {
		Pure: "HasPrefix HasSuffix TrimPrefix TrimSuffix", Pure | Costly | Position: searches,
		Pure | Costly: tests + " " + trims + " Join Repeat Replace ReplaceAll ToLower ToTitle ToUpper",
		Pure | Sign:   "Compare", Pure | Costly | NonNegative: "Count", Pure | NonNegative: "Builder.Len",
		Position: "IndexFunc LastIndexFunc", Harmless: cuts, NonNil: "NewReader NewReplacer", Picky: "Repeat",
	},
	"sync":        {NeverRecover: "*"},
	"sync/atomic": {NeverRecover: "*"},
	"syscall":     {Exits: "Exit", NeverRecover: "*"},
	"testing":     {Stops: "TB.FailNow TB.Fatal TB.Fatalf TB.Skip TB.SkipNow TB.Skipf"},
	"time":        {Pure: "Time.After Time.Before Time.Equal Time.IsZero", NeverRecover: "*"},
	"unicode":     {Pure: "IsControl IsDigit IsLetter IsLower IsNumber IsPrint IsPunct IsSpace IsUpper ToLower ToUpper"},
	"unicode/utf8": {
		Pure | Costly | NonNegative: "RuneCount RuneCountInString", Pure | Costly: "Valid ValidString",
		Pure: "RuneLen RuneStart ValidRune", Harmless: "DecodeLastRune DecodeLastRuneInString DecodeRune DecodeRuneInString",
	},

	// These return nil for a nil error. Nothing else is assumed about them.
	"github.com/pkg/errors":         {Wraps: wrappers},
	"github.com/cockroachdb/errors": {Wraps: wrappers},
}

// pathTable is like table, for what the path checks ask.
var pathTable = map[string]map[Contract]string{
	"archive/zip":    {Opens: "OpenReader"},
	"container/list": {MayBeNil: "List.Back List.Front"},
	"crypto/tls":     {Opens: "Dial DialWithDialer Listen", Adopts: "Client NewListener Server"},
	"database/sql": {
		Opens:  "Conn.QueryContext DB.Conn DB.Query DB.QueryContext Stmt.Query Stmt.QueryContext Tx.Query Tx.QueryContext",
		Drains: "Rows.Next",
	},
	"encoding/pem": {MayBeNil: "Decode"},
	"errors":       {Logs: "Join"},
	"fmt":          {Logs: "Errorf Fprint Fprintf Fprintln Print Printf Println Sprint Sprintf Sprintln"},
	"go/parser":    {Partial: "ParseExpr ParseFile"},
	"go/types":     {Partial: "Config.Check"},
	"go/build":     {Partial: "Context.Import Context.ImportDir Import ImportDir"},
	"io/fs":        {Unreliable: "DirEntry.Info File.Stat Stat", Opens: "FS.Open"},
	"io/ioutil":    {Opens | Unreliable: "TempFile"},
	"log":          {Logs: "Print Printf Println Logger.Print Logger.Printf Logger.Println", Adopts: "New SetOutput Logger.SetOutput"},
	"log/slog":     {Adopts: "NewJSONHandler NewTextHandler"},
	"net": {
		Opens | Unreliable: "Dial DialTimeout DialTCP DialUDP DialUnix Dialer.Dial Dialer.DialContext " +
			"Listen ListenPacket ListenTCP ListenUDP ListenUnix Listener.Accept",
	},
	"net/http": {
		Opens | Unreliable: "Get Post PostForm Client.Do Client.Get Client.Post Client.PostForm", Unreliable: "Head Client.Head",
		Adopts: "NewRequest NewRequestWithContext Post Client.Post", Refuses: "Error NotFound",
	},
	"os": {
		Opens | Unreliable: "Create CreateTemp Open OpenFile OpenRoot Root.Create Root.Open Root.OpenFile", Unreliable: "File.Stat Lstat Stat",
		NilSafe: "File.Chmod File.Close File.Fd File.Read File.ReadAt File.Readdir File.Readdirnames File.ReadDir File.Seek File.Stat " +
			"File.Sync File.Truncate File.Write File.WriteAt File.WriteString",
	},
	"math/big":      {NilSafe: "Int.String Int.Text"},
	"runtime/pprof": {Adopts: "StartCPUProfile"},
	"runtime/trace": {Adopts: "Start"},
	"sync": {
		Locks: "Locker.Lock Mutex.Lock RWMutex.Lock", Locks | Shares: "RWMutex.RLock",
		Locks | Tries: "Mutex.TryLock RWMutex.TryLock", Locks | Tries | Shares: "RWMutex.TryRLock",
		Unlocks: "Locker.Unlock Mutex.Unlock RWMutex.Unlock", Unlocks | Shares: "RWMutex.RUnlock",
	},
	"time": {NilSafe: "Location.String"},
}
